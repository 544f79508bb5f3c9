// Registers the elements. The rest is markup, in examples/.
import "nb-embed";
