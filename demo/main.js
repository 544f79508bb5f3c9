// Registers <nb-notebook>, <nb-cell>, <nb-input> and <nb-check>. The rest is markup, in examples/.
import "nb-embed";
