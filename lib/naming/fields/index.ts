import './names.js';
import './paths.js';
import './number.js';
import './tags.js';
import './sizes.js';
import './hash.js';
