export const MODES = ['convert', 'export-layers', 'edit-layers'] as const;

/** What a recipe's items are: files, or the layers of documents. */
export type Mode = (typeof MODES)[number];
