// The entry of every worker, and the one place that makes BASIC the default core.

import { basicStages } from "./basic/stages.js";
import { serve } from "./worker/serve.js";

export default serve(basicStages);
