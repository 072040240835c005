@node "%~dp0node-gyp-adapter.mjs" %*
