// pixmill convert photos -o out --plugin examples/plugins/duotone.mjs -p 'duotone dark=navy light=gold'
import { defineProcedure } from 'pixmill';

defineProcedure({
  name: 'duotone',
  summary: 'Prints the picture in two inks',
  options: {
    dark: { type: 'color', default: 'midnightblue', summary: 'What black becomes' },
    light: { type: 'color', default: 'wheat', summary: 'What white becomes' },
  },
  readsPixels: true,
  apply: ({ image, progress }, { dark, light }) =>
    image.editPixels(async ({ width, height, data }) => {
      for (let y = 0; y < height; y++) {
        for (let i = y * width * 4; i < (y + 1) * width * 4; i += 4) {
          const level = (0.3 * data[i] + 0.59 * data[i + 1] + 0.11 * data[i + 2]) / 255;
          for (let channel = 0; channel < 3; channel++)
            data[i + channel] = dark[channel] + level * (light[channel] - dark[channel]);
        }
        await progress((y + 1) / height);
      }
    }),
});
