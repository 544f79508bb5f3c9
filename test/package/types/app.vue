<script setup lang="ts">
import { Cell, Notebook, forCells, useCell } from "nb-embed/vue";
import { ref, useTemplateRef } from "vue";
import type { Sales } from "./sales.js";

const Typed = forCells<Sales>();
const inputs = ref<Partial<Sales>>({ region: "north" });
const notebook = useTemplateRef("notebook");

Typed.useCell("total", notebook).value.value satisfies number | undefined;
useCell("anything").error.value?.code;
notebook.value?.redefine("anything", 1);
// @ts-expect-error There is no such cell.
useCell<Sales>("totl");
// @ts-expect-error There is no such region.
Typed.useNotebook().value?.redefine("region", "east");
</script>

<template>
  <Notebook
    ref="notebook"
    src="/sales/"
    :inputs="{ anything: 1 }"
    effects
    @error="(event) => event.error.code"
  >
    <Cell name="anything" for="sales" @view-change="(event) => event.name.length">Loading</Cell>
    <!-- @vue-expect-error An index is a number. -->
    <Cell :index="true" />
  </Notebook>

  <Typed.Notebook v-model:inputs="inputs" src="/sales/">
    <Typed.Cell name="chart" />
    <!-- @vue-expect-error There is no such cell. -->
    <Typed.Cell name="chrt" />
  </Typed.Notebook>
  <!-- @vue-expect-error There is no such region. -->
  <Typed.Notebook :inputs="{ region: 'east' }" />

  <nb-notebook src="/sales/" input-height="3" keep-alive @nb-error="(event) => event.error.code">
    <nb-cell name="chart" />
    <!-- @vue-expect-error A name is text. -->
    <nb-cell :name="1" />
  </nb-notebook>
</template>
