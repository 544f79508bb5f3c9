<script setup>
import { ref, useTemplateRef } from "vue";
import { Cell, Notebook, useCell } from "nb-embed/vue";
import rainfall from "../notebooks/rainfall/?notebook&cells=viewof month,typical";

const inputs = ref({ city: "Seattle", month: "November" });
const notebook = useTemplateRef("embed");
const { value: typical } = useCell("typical", notebook);
</script>

<template>
  <div class="controls">
    <select v-model="inputs.city" aria-label="City">
      <option>Seattle</option>
      <option>New York</option>
    </select>
  </div>
  <Notebook
    ref="embed"
    v-model:inputs="inputs"
    :module="rainfall"
  >
    <Cell name="viewof month">Loading…</Cell>
  </Notebook>
  <output>{{ inputs.month }} in {{ inputs.city }}</output>
  <dl v-if="typical">
    <div>
      <dt>Rain and snow</dt>
      <dd>{{ typical.rain }} mm</dd>
    </div>
    <div>
      <dt>Wet days</dt>
      <dd>{{ typical.wetDays }}</dd>
    </div>
  </dl>
</template>
