import { Option } from "commander";
import { DITHERS } from "../../quantize/index.js";

export function ditherOption(): Option {
  return new Option("--dither <METHOD>", "how to mix colours").choices(Object.keys(DITHERS));
}
