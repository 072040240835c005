// pixmill convert photos -o out --plugin examples/plugins/instant-print.mjs \
//   -c 'not-draft' -p 'instant-print side=600' -n '[slug]'

/** A default export is called with the API, so this module imports nothing. */
export default ({ defineProcedure, defineConstraint, defineField, pdb }) => {
  defineProcedure({
    name: 'instant-print',
    summary: 'Makes a square print with a white frame and its name below',
    options: { side: { type: 'integer', min: 50, default: 600, summary: "The picture's side in pixels" } },
    async apply({ image }, { side }) {
      await pdb.scale(image, { mode: 'cover', width: side, height: side });
      await pdb['gegl:sepia'](image, { scale: 0.3 });
      await pdb.gaussblur(image, { sigma: 4, blendMode: 'screen', opacity: 0.2 });
      await pdb.resizeCanvas(image, { margin: '5%', bottom: '25%', background: 'white' });
      await pdb.insertText(image, { text: '[image name]', size: '6%', anchor: 'bottom', margin: '6%' });
    },
  });

  defineConstraint({
    name: 'not-draft',
    summary: 'Leaves out items whose name ends in "draft"',
    test: ({ name }) => !/draft(\.\w+)?$/i.test(name),
  });

  defineField({
    name: 'slug',
    summary: "The item's name in small letters, with dashes between its words",
    examples: ['[slug]'],
    render: ({ name }) =>
      name.stem
        .toLowerCase()
        .match(/[\p{L}\p{N}]+/gu)
        ?.join('-') ?? 'image',
  });
};
