// The menu of examples, each with the columns that make its point. Saved work knows one by its position.
import capture from "../../examples/capture.sch";
import cells from "../../examples/cells.sch";
import counter from "../../examples/counter.sch";
import digits from "../../examples/digits.imp";
import evaluator from "../../examples/evaluator.scm";
import infinite from "../../examples/infinite.sch";
import jensen from "../../examples/jensen.sch";
import mean from "../../examples/mean.sch";
import pileUp from "../../examples/pile-up.sch";
import repeated from "../../examples/repeated.sch";
import ring from "../../examples/ring.ssl";
import scope from "../../examples/scope.sch";
import shapes from "../../examples/shapes.scm";
import sieve from "../../examples/sieve.ssl";
import swap from "../../examples/swap.sch";
import unused from "../../examples/unused.sch";

/** @type {{ title: string, program: string, with: string[] }[]} */
export const EXAMPLES = [
  { title: "Repeated work", program: repeated, with: ["scheme", "scheme:name", "scheme:need"] },
  { title: "An endless list", program: infinite, with: ["scheme", "sasl"] },
  { title: "An unused operand", program: unused, with: ["scheme", "sasl"] },
  { title: "A space leak: piled-up thunks", program: pileUp, with: ["scheme", "sasl"] },
  { title: "A space leak: a held list", program: mean, with: ["sasl"] },
  { title: "A lazy sieve", program: sieve, with: ["sasl"] },
  { title: "A cyclic stream", program: ring, with: ["sasl"] },
  { title: "Closures with state", program: counter, with: ["scheme"] },
  { title: "Swapping", program: swap, with: ["scheme", "scheme:reference"] },
  { title: "Copying a cell", program: cells, with: ["scheme", "scheme:value"] },
  { title: "Jensen's device", program: jensen, with: ["scheme", "scheme:name"] },
  { title: "Capture by text", program: capture, with: ["scheme:name", "scheme:text"] },
  { title: "Static and dynamic scope", program: scope, with: ["scheme", "scheme:dynamic"] },
  { title: "SICP: an evaluator", program: evaluator, with: ["sicp"] },
  { title: "Impcore: digits", program: digits, with: ["impcore"] },
  { title: "uScheme: records", program: shapes, with: ["uscheme", "uscheme:need"] },
];
