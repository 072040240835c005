import { defineProcedure } from '../procedures/procedure.js';
import { EXPORT_OPTIONS } from './options.js';

/** It is listed and checked as a procedure, with its format's options too, but the batch carries it out. */
export const exportStep = defineProcedure({
  name: 'export',
  summary: "Also writes the item as it is at this point; into the first export's folder unless it has its own",
  options: EXPORT_OPTIONS,
  apply() {},
});
