import { PixmillError } from '../../errors/pixmill-error.js';
import { compileStrftime, localTime } from '../../text/strftime.js';
import { DATE_FORMAT } from '../arguments.js';
import { defineField } from '../field.js';
import { captureTime } from '../metadata.js';

defineField({
  name: 'current date',
  summary: 'The local date and time',
  arguments: [DATE_FORMAT],
  examples: ['[current date]', '[current date, %d %b %H.%M]'],
  prepare: ([format = ''], { now }) => ({ format: compileStrftime(format), now }),
  render: (_subject, { format, now }) => format(localTime(now())),
});

defineField({
  name: 'capture date',
  summary: "When the photo was taken, from its metadata; failing that, the file's modification time",
  arguments: [DATE_FORMAT],
  examples: ['[capture date]', '[capture date, %Y%m%d_%H%M%S]'],
  needs: ['exif'],
  prepare: ([format = '']) => compileStrftime(format),
  render({ header }, format, { warn }) {
    const taken = captureTime(header?.metadata);
    if (taken) return format(taken);
    if (header?.modifiedMs === undefined) throw new PixmillError('invalid-argument', 'no date is known for the image');
    warn('[capture date] is the modification time for a file that has no date in its metadata');
    return format(localTime(new Date(header.modifiedMs)));
  },
});
