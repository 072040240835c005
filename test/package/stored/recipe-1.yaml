# Recipe format 1. Never change this file: every later release must still run it to the same result.
version: 1
mode: convert
inputs: [in]
constraints:
  - { type: matching-text, mode: starts-with, text: IMG_, ignoreCase: true }
procedures:
  - { type: scale, mode: fit, width: 160, height: 160, enlarge: false }
  - { type: flatten, enabled: false }
  - { type: insert-foreground, file: logo.png, anchor: bottom-right, margin: 2% }
exports:
  - { folder: out, format: jpg, name: "[image name]", quality: 80, metadata: none, profile: srgb }
  - { folder: out, format: webp, name: "[001]-[output size]", procedures: [{ type: scale, width: 50% }] }
