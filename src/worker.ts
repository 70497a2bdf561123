// The entry of every worker, and the one place that makes BASIC the default core.

import { basicStages } from "./basic/stages.js";
import { FRAMINGS } from "./layouts/framings.js";
import { FORMATS } from "./layouts/inline/formats/formats.js";
import { serve } from "./worker/serve.js";

export default serve({ stages: basicStages, formats: FORMATS, framings: FRAMINGS });
