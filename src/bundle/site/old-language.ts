// For `--legacy`: the parts of the language that nb-embed uses and that came after ES2017. This runs in the page.

import "core-js/es/global-this.js";
import "core-js/es/array/at.js";
import "core-js/es/array/find-last.js";
import "core-js/es/array/flat.js";
import "core-js/es/array/flat-map.js";
import "core-js/es/object/from-entries.js";
import "core-js/es/object/has-own.js";
import "core-js/es/promise/all-settled.js";
import "core-js/es/promise/finally.js";
import "core-js/es/string/match-all.js";
import "core-js/es/string/replace-all.js";
import "core-js/es/symbol/async-iterator.js";
import "core-js/web/queue-microtask.js";
