// The entry point of every worker thread and worker process. This is the only place that makes the
// built-in BASIC compiler the default core (the code under test).

import { basicStages } from "./basic/stages.js";
import { FORMATS } from "./layouts/inline/formats/formats.js";
import { OUTPUT_FORMATS } from "./layouts/output-formats.js";
import { serve } from "./worker/serve.js";

export default serve({ stages: basicStages, formats: FORMATS, outputFormats: OUTPUT_FORMATS });
