import { defineProcedure } from './procedure.js';

export const removeFolderStructure = defineProcedure({
  name: 'remove-folder-structure',
  summary: 'Puts every output directly in the output folder',
  apply({ naming }) {
    naming.keepsFolders = false;
  },
});
