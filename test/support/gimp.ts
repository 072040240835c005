import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { scratchFolder } from './files.js';
import { rgbaOf } from './pictures.js';

// GIMP 2.10 as an independent reader and writer. A start takes seconds, so give each one all the work there is.

const PRELUDE = `
(define (open file) (car (gimp-file-load RUN-NONINTERACTIVE file file)))
(define (save image file) (gimp-file-save RUN-NONINTERACTIVE image (car (gimp-image-get-active-drawable image)) file file))
(define (say . parts) (for-each (lambda (part) (display part report) (display "\\t" report)) parts) (newline report))
(define (add-picture image parent file name)
  (let ((layer (car (gimp-file-load-layer RUN-NONINTERACTIVE image file))))
    (gimp-image-insert-layer image layer parent 0)
    (gimp-item-set-name layer name)
    layer))
(define (add-group image parent name)
  (let ((group (car (gimp-layer-group-new image))))
    (gimp-image-insert-layer image group parent 0)
    (gimp-item-set-name group name)
    group))
(define (save-view image file)
  (let* ((flat (car (gimp-image-new (car (gimp-image-width image)) (car (gimp-image-height image)) RGB)))
         (layer (car (gimp-layer-new-from-visible image flat "view"))))
    (gimp-image-insert-layer flat layer 0 0)
    (file-png-save2 RUN-NONINTERACTIVE flat layer file file 0 1 0 0 0 0 0 0 1)
    (gimp-image-delete flat)))
(define (add-view sheet image top)
  (let ((layer (car (gimp-layer-new-from-visible image sheet "view"))))
    (gimp-image-insert-layer sheet layer 0 0)
    (gimp-layer-set-offsets layer 0 top)
    (say "view" top (car (gimp-image-width image)) (car (gimp-image-height image)))
    (+ top (car (gimp-image-height image)))))
(define (say-layers file layers prefix)
  (for-each (lambda (layer)
    (let ((name (string-append prefix (car (gimp-item-get-name layer)))) (at (gimp-drawable-offsets layer)))
      (say file name (car (gimp-item-get-visible layer)) (car at) (cadr at) (car (gimp-drawable-width layer))
        (car (gimp-drawable-height layer)) (car (gimp-layer-get-opacity layer)) (car (gimp-layer-get-mode layer))
        (car (gimp-item-get-color-tag layer)) (car (gimp-item-is-text-layer layer)) (car (gimp-layer-get-mask layer)))
      (if (= 1 (car (gimp-item-is-group layer)))
        (say-layers file (cadr (gimp-item-get-children layer)) (string-append name "/")))))
    (vector->list layers)))
`;

/** Runs Script-Fu in `folder`, and gives the lines that it wrote with `say`, split into their parts. */
export async function inGimp(folder: string, script: string) {
  const work = scratchFolder();
  const [program, report] = [path.join(work, 'script.scm'), path.join(work, 'report.txt')];
  const body = `(define report (open-output-file ${JSON.stringify(report)}))\n${PRELUDE}\n${script}`;
  fs.writeFileSync(program, `${body}\n(say "done")\n(close-output-port report)`);
  const args = ['-i', '-d', '-b', `(load ${JSON.stringify(program)})`, '-b', '(gimp-quit 0)'];
  // The folder is kept between runs, since GIMP's first start asks each of its plug-ins what it does.
  const env = {
    ...process.env,
    GIMP2_DIRECTORY: path.join(os.tmpdir(), 'pixmill-test-gimp'),
    LC_ALL: 'C.UTF-8',
    GEGL_THREADS: '1',
  };
  const { stderr } = await promisify(execFile)('gimp-console', args, { cwd: folder, env });
  const lines = fs.readFileSync(report, 'utf8').split('\n').filter(Boolean);
  if (lines.pop() !== 'done\t') throw new Error(`the GIMP script failed: ${stderr}`);
  return lines.map((line) => line.split('\t').slice(0, -1));
}

/** What GIMP shows of each file: its layers, each group before its children, and its picture. */
export async function viewInGimp(files: string[]) {
  const folder = scratchFolder();
  const script = files.map(
    (file, index) => `(let ((image (open ${JSON.stringify(file)})))
      (say-layers ${index} (cadr (gimp-image-get-layers image)) "")
      (set! top (add-view sheet image top))
      (gimp-image-delete image))`,
  );
  // Each start of the PNG plug-in takes a second, so all the pictures go on one sheet.
  const rows = await inGimp(
    folder,
    `(define sheet (car (gimp-image-new 1 1 RGB))) (define top 0) ${script.join('\n')}
    (gimp-image-resize-to-layers sheet)
    (save-view sheet "sheet.png")`,
  );
  const views = rows.filter(([kind]) => kind === 'view').map((row) => row.slice(1).map(Number));
  const cut = ([top, width, height]: number[]) =>
    sharp(path.join(folder, 'sheet.png'), { ignoreIcc: true })
      .extract({ left: 0, top, width, height })
      .png()
      .toBuffer();
  return Promise.all(
    files.map(async (_, index) => ({
      picture: await rgbaOf(await cut(views[index])),
      layers: rows
        .filter(([file]) => file === String(index))
        .map(([, name, ...numbers]) => {
          const [visible, x, y, width, height, opacity, mode, tag, isText, mask] = numbers.map(Number);
          const look = { opacity: Math.round(opacity) / 100, mode, tag, isText: isText === 1, hasMask: mask !== -1 };
          return { path: name, visible: visible === 1, x, y, width, height, ...look };
        }),
    })),
  );
}
