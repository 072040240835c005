import { nameOf } from '../../lib/naming/extension.js';
import { compilePattern } from '../../lib/naming/pattern.js';

export function subjectWith(members = {}) {
  const name = nameOf('Pier.jpg');
  return { name, originalName: name, fileName: name, parents: [], file: '/in/Sea/Pier.jpg', ...members };
}

export function render(text: string, members = {}, settings = {}) {
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  const pattern = compilePattern(text, {
    mode: 'convert',
    extension: 'png',
    outputFolder: '/www/img/small',
    warn,
    ...settings,
  });
  return { name: pattern.render(subjectWith(members)), warnings, pattern };
}
