import { defineProcedure } from './procedure.js';

export const removeFolderStructure = defineProcedure({
  name: 'remove-folder-structure',
  summary: 'Puts every output directly in the output folder; in edit-layers, takes layers out of their groups',
  apply({ naming }) {
    naming.keepsFolders = false;
  },
});
