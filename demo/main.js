// Registers <nb-notebook>, <nb-cell> and <nb-input>. The rest is markup, in examples/.
import "nb-embed";
