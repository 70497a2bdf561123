// The entry of every worker, and the one place that makes BASIC the default core.

import { basicStages } from "./basic/stages.js";
import { FORMATS } from "./layouts/inline/formats/formats.js";
import { OUTPUT_FORMATS } from "./layouts/output-formats.js";
import { serve } from "./worker/serve.js";

export default serve({ stages: basicStages, formats: FORMATS, outputFormats: OUTPUT_FORMATS });
