// Generated from libvips by test/procedures/vips.test.ts. Do not edit.
export interface VipsProcedures {
  /** Transform LCh to CMC */
  "vips:CMC2LCh": Record<never, never>;
  /** Transform CMYK to XYZ */
  "vips:CMYK2XYZ": Record<never, never>;
  /** Transform HSV to sRGB */
  "vips:HSV2sRGB": Record<never, never>;
  /** Transform LCh to CMC */
  "vips:LCh2CMC": Record<never, never>;
  /** Transform LCh to Lab */
  "vips:LCh2Lab": Record<never, never>;
  /** Transform Lab to LCh */
  "vips:Lab2LCh": Record<never, never>;
  /** Transform float Lab to LabQ coding */
  "vips:Lab2LabQ": Record<never, never>;
  /** Transform float Lab to signed short */
  "vips:Lab2LabS": Record<never, never>;
  /** Transform CIELAB to XYZ */
  "vips:Lab2XYZ": {
    /** Color temperature */ "temp"?: number | readonly (number)[];
  };
  /** Unpack a LabQ image to float Lab */
  "vips:LabQ2Lab": Record<never, never>;
  /** Unpack a LabQ image to short Lab */
  "vips:LabQ2LabS": Record<never, never>;
  /** Convert a LabQ image to sRGB */
  "vips:LabQ2sRGB": Record<never, never>;
  /** Transform signed short Lab to float */
  "vips:LabS2Lab": Record<never, never>;
  /** Transform short Lab to LabQ coding */
  "vips:LabS2LabQ": Record<never, never>;
  /** Transform Oklab to Oklch */
  "vips:Oklab2Oklch": Record<never, never>;
  /** Transform Oklab to XYZ */
  "vips:Oklab2XYZ": Record<never, never>;
  /** Transform Oklch to Oklab */
  "vips:Oklch2Oklab": Record<never, never>;
  /** Transform XYZ to CMYK */
  "vips:XYZ2CMYK": Record<never, never>;
  /** Transform XYZ to Lab */
  "vips:XYZ2Lab": {
    /** Colour temperature */ "temp"?: number | readonly (number)[];
  };
  /** Transform XYZ to Oklab */
  "vips:XYZ2Oklab": Record<never, never>;
  /** Transform XYZ to Yxy */
  "vips:XYZ2Yxy": Record<never, never>;
  /** Transform XYZ to scRGB */
  "vips:XYZ2scRGB": Record<never, never>;
  /** Transform Yxy to XYZ */
  "vips:Yxy2XYZ": Record<never, never>;
  /** Absolute value of an image */
  "vips:abs": Record<never, never>;
  /** Add two images */
  "vips:add": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Append an alpha channel */
  "vips:addalpha": Record<never, never>;
  /** Affine transform of an image */
  "vips:affine": {
    /** Interpolate pixels with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
    /** Transformation matrix */ "matrix": number | readonly (number)[];
    /** Area of output to generate */ "oarea"?: number | readonly (number)[];
    /** Horizontal output displacement (a number from -10000000 to 10000000; default 0) */ "odx"?: number;
    /** Vertical output displacement (a number from -10000000 to 10000000; default 0) */ "ody"?: number;
    /** Horizontal input displacement (a number from -10000000 to 10000000; default 0) */ "idx"?: number;
    /** Vertical input displacement (a number from -10000000 to 10000000; default 0) */ "idy"?: number;
    /** Background value */ "background"?: number | readonly (number)[];
    /** Images have premultiplied alpha (default false) */ "premultiplied"?: boolean;
    /** How to generate the extra pixels (default background) */ "extend"?: "black" | "copy" | "repeat" | "mirror" | "white" | "background";
  };
  /** Join an array of images */
  "vips:arrayjoin": {
    /** The files that follow the picture itself */ "in"?: string | readonly (string)[];
    /** Takes in from a layer instead */ "inLayer"?: "current" | "background" | "foreground" | "all";
    /** Number of images across grid (a whole number from 1 to 1000000; default 1) */ "across"?: number;
    /** Pixels between images (a whole number from 0 to 1000000; default 0) */ "shim"?: number;
    /** Colour for new pixels */ "background"?: number | readonly (number)[];
    /** Align on the left, centre or right (default low) */ "halign"?: "low" | "centre" | "high";
    /** Align on the top, centre or bottom (default low) */ "valign"?: "low" | "centre" | "high";
    /** Horizontal spacing between images (a whole number from 1 to 1000000; default 1) */ "hspacing"?: number;
    /** Vertical spacing between images (a whole number from 1 to 1000000; default 1) */ "vspacing"?: number;
  };
  /** Autorotate image by exif tag */
  "vips:autorot": Record<never, never>;
  /** Boolean operation across image bands */
  "vips:bandbool": {
    /** Boolean to perform */ "boolean": "and" | "or" | "eor" | "lshift" | "rshift";
  };
  /** Fold up x axis into bands */
  "vips:bandfold": {
    /** Fold by this factor (a whole number from 0 to 10000000; default 0) */ "factor"?: number;
  };
  /** Bandwise join a set of images */
  "vips:bandjoin": {
    /** The files that follow the picture itself */ "in"?: string | readonly (string)[];
    /** Takes in from a layer instead */ "inLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Append a constant band to an image */
  "vips:bandjoin_const": {
    /** Array of constants to add */ "c": number | readonly (number)[];
  };
  /** Band-wise average */
  "vips:bandmean": Record<never, never>;
  /** Band-wise rank of a set of images */
  "vips:bandrank": {
    /** Select this band element from sorted list (a whole number from -1 to 1000000; default -1) */ "index"?: number;
    /** The files that follow the picture itself */ "in"?: string | readonly (string)[];
    /** Takes in from a layer instead */ "inLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Unfold image bands into x axis */
  "vips:bandunfold": {
    /** Unfold by this factor (a whole number from 0 to 10000000; default 0) */ "factor"?: number;
  };
  /** Boolean operation on two images */
  "vips:boolean": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
    /** Boolean to perform */ "boolean": "and" | "or" | "eor" | "lshift" | "rshift";
  };
  /** Boolean operations against a constant */
  "vips:boolean_const": {
    /** Boolean to perform */ "boolean": "and" | "or" | "eor" | "lshift" | "rshift";
    /** Array of constants */ "c": number | readonly (number)[];
  };
  /** Build a look-up table */
  "vips:buildlut": Record<never, never>;
  /** Byteswap an image */
  "vips:byteswap": Record<never, never>;
  /** Canny edge detector */
  "vips:canny": {
    /** Sigma of Gaussian (a number from 0.01 to 1000; default 1.4) */ "sigma"?: number;
    /** Convolve with this precision (default float) */ "precision"?: "integer" | "float" | "approximate";
  };
  /** Use pixel values to pick cases from an array of images */
  "vips:case": {
    /** Array of case images, from a file */ "cases"?: string | readonly (string)[];
    /** Takes cases from a layer instead */ "casesLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Cast an image */
  "vips:cast": {
    /** Format to cast to */ "format": "notset" | "uchar" | "char" | "ushort" | "short" | "uint" | "int" | "float" | "complex" | "double" | "dpcomplex";
    /** Shift integer values up and down (default false) */ "shift"?: boolean;
  };
  /** Clamp values of an image */
  "vips:clamp": {
    /** Minimum value (default 0) */ "min"?: number;
    /** Maximum value (default 1) */ "max"?: number;
  };
  /** Convert to a new colorspace */
  "vips:colourspace": {
    /** Source color space (default srgb) */ "source_space"?: "multiband" | "b-w" | "histogram" | "xyz" | "lab" | "cmyk" | "labq" | "rgb" | "cmc" | "lch" | "labs" | "srgb" | "yxy" | "fourier" | "rgb16" | "grey16" | "matrix" | "scrgb" | "hsv" | "oklab" | "oklch";
    /** Destination color space */ "space": "multiband" | "b-w" | "histogram" | "xyz" | "lab" | "cmyk" | "labq" | "rgb" | "cmc" | "lch" | "labs" | "srgb" | "yxy" | "fourier" | "rgb16" | "grey16" | "matrix" | "scrgb" | "hsv" | "oklab" | "oklch";
  };
  /** Convolve with rotating mask */
  "vips:compass": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
    /** Rotate and convolve this many times (a whole number from 1 to 1000; default 2) */ "times"?: number;
    /** Rotate mask by this much between convolutions (default d90) */ "angle"?: "d0" | "d45" | "d90" | "d135" | "d180" | "d225" | "d270" | "d315";
    /** Combine convolution results like this (default max) */ "combine"?: "max" | "sum" | "min";
    /** Convolve with this precision (default float) */ "precision"?: "integer" | "float" | "approximate";
    /** Use this many layers in approximation (a whole number from 1 to 1000; default 5) */ "layers"?: number;
    /** Cluster lines closer than this in approximation (a whole number from 1 to 100; default 1) */ "cluster"?: number;
  };
  /** Perform a complex operation on an image */
  "vips:complex": {
    /** Complex to perform */ "cmplx": "polar" | "rect" | "conj";
  };
  /** Complex binary operations on two images */
  "vips:complex2": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
    /** Binary complex operation to perform */ "cmplx": "cross-phase";
  };
  /** Form a complex image from two real images */
  "vips:complexform": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Get a component from a complex image */
  "vips:complexget": {
    /** Complex to perform */ "get": "real" | "imag";
  };
  /** Blend an array of images with an array of blend modes */
  "vips:composite": {
    /** The files that follow the picture itself */ "in"?: string | readonly (string)[];
    /** Takes in from a layer instead */ "inLayer"?: "current" | "background" | "foreground" | "all";
    /** Array of VipsBlendMode to join with */ "mode": number | readonly (number)[];
    /** Array of x coordinates to join at */ "x"?: number | readonly (number)[];
    /** Array of y coordinates to join at */ "y"?: number | readonly (number)[];
    /** Composite images in this colour space (default srgb) */ "compositing_space"?: "multiband" | "b-w" | "histogram" | "xyz" | "lab" | "cmyk" | "labq" | "rgb" | "cmc" | "lch" | "labs" | "srgb" | "yxy" | "fourier" | "rgb16" | "grey16" | "matrix" | "scrgb" | "hsv" | "oklab" | "oklch";
    /** Images have premultiplied alpha (default false) */ "premultiplied"?: boolean;
  };
  /** Blend a pair of images with a blend mode */
  "vips:composite2": {
    /** Overlay image, from a file */ "overlay"?: string;
    /** Takes overlay from a layer instead */ "overlayLayer"?: "current" | "background" | "foreground" | "all";
    /** VipsBlendMode to join with */ "mode": "clear" | "source" | "over" | "in" | "out" | "atop" | "dest" | "dest-over" | "dest-in" | "dest-out" | "dest-atop" | "xor" | "add" | "saturate" | "multiply" | "screen" | "overlay" | "darken" | "lighten" | "colour-dodge" | "colour-burn" | "hard-light" | "soft-light" | "difference" | "exclusion";
    /** x position of overlay (a whole number from -100000000 to 100000000; default 0) */ "x"?: number;
    /** y position of overlay (a whole number from -100000000 to 100000000; default 0) */ "y"?: number;
    /** Composite images in this colour space (default srgb) */ "compositing_space"?: "multiband" | "b-w" | "histogram" | "xyz" | "lab" | "cmyk" | "labq" | "rgb" | "cmc" | "lch" | "labs" | "srgb" | "yxy" | "fourier" | "rgb16" | "grey16" | "matrix" | "scrgb" | "hsv" | "oklab" | "oklch";
    /** Images have premultiplied alpha (default false) */ "premultiplied"?: boolean;
  };
  /** Convolution operation */
  "vips:conv": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
    /** Convolve with this precision (default float) */ "precision"?: "integer" | "float" | "approximate";
    /** Use this many layers in approximation (a whole number from 1 to 1000; default 5) */ "layers"?: number;
    /** Cluster lines closer than this in approximation (a whole number from 1 to 100; default 1) */ "cluster"?: number;
  };
  /** Approximate integer convolution */
  "vips:conva": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
    /** Use this many layers in approximation (a whole number from 1 to 1000; default 5) */ "layers"?: number;
    /** Cluster lines closer than this in approximation (a whole number from 1 to 100; default 1) */ "cluster"?: number;
  };
  /** Approximate separable integer convolution */
  "vips:convasep": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
    /** Use this many layers in approximation (a whole number from 1 to 1000; default 5) */ "layers"?: number;
  };
  /** Float convolution operation */
  "vips:convf": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
  };
  /** Int convolution operation */
  "vips:convi": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
  };
  /** Separable convolution operation */
  "vips:convsep": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
    /** Convolve with this precision (default float) */ "precision"?: "integer" | "float" | "approximate";
    /** Use this many layers in approximation (a whole number from 1 to 1000; default 5) */ "layers"?: number;
    /** Cluster lines closer than this in approximation (a whole number from 1 to 100; default 1) */ "cluster"?: number;
  };
  /** Copy an image */
  "vips:copy": {
    /** Image width in pixels (a whole number from 0 to 100000000; default 0) */ "width"?: number;
    /** Image height in pixels (a whole number from 0 to 100000000; default 0) */ "height"?: number;
    /** Number of bands in image (a whole number from 0 to 100000000; default 0) */ "bands"?: number;
    /** Pixel format in image (default uchar) */ "format"?: "notset" | "uchar" | "char" | "ushort" | "short" | "uint" | "int" | "float" | "complex" | "double" | "dpcomplex";
    /** Pixel coding (default none) */ "coding"?: "none" | "labq" | "rad";
    /** Pixel interpretation (default multiband) */ "interpretation"?: "multiband" | "b-w" | "histogram" | "xyz" | "lab" | "cmyk" | "labq" | "rgb" | "cmc" | "lch" | "labs" | "srgb" | "yxy" | "fourier" | "rgb16" | "grey16" | "matrix" | "scrgb" | "hsv" | "oklab" | "oklch";
    /** Horizontal resolution in pixels/mm (a number from 0 to 1000000; default 0) */ "xres"?: number;
    /** Vertical resolution in pixels/mm (a number from 0 to 1000000; default 0) */ "yres"?: number;
    /** Horizontal offset of origin (a whole number from -100000000 to 100000000; default 0) */ "xoffset"?: number;
    /** Vertical offset of origin (a whole number from -100000000 to 100000000; default 0) */ "yoffset"?: number;
  };
  /** Extract an area from an image */
  "vips:crop": {
    /** Left edge of extract area (a whole number from -100000000 to 100000000) */ "left": number;
    /** Top edge of extract area (a whole number from -100000000 to 100000000) */ "top": number;
    /** Width of extract area (a whole number from 1 to 100000000) */ "width": number;
    /** Height of extract area (a whole number from 1 to 100000000) */ "height": number;
  };
  /** Calculate dE00 */
  "vips:dE00": {
    /** Right-hand input image, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Calculate dE76 */
  "vips:dE76": {
    /** Right-hand input image, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Calculate dECMC */
  "vips:dECMC": {
    /** Right-hand input image, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Divide two images */
  "vips:divide": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Draw a circle on an image */
  "vips:draw_circle": {
    /** Color for pixels */ "ink": number | readonly (number)[];
    /** Centre of draw_circle */ "cx": number;
    /** Centre of draw_circle */ "cy": number;
    /** Radius in pixels (a whole number of 0 or more) */ "radius": number;
    /** Draw a solid object (default false) */ "fill"?: boolean;
  };
  /** Flood-fill an area */
  "vips:draw_flood": {
    /** Color for pixels */ "ink": number | readonly (number)[];
    /** DrawFlood start point (a whole number of 0 or more) */ "x": number;
    /** DrawFlood start point (a whole number of 0 or more) */ "y": number;
    /** Test pixels in this image, from a file */ "test"?: string;
    /** Takes test from a layer instead */ "testLayer"?: "current" | "background" | "foreground" | "all";
    /** DrawFlood while equal to edge (default false) */ "equal"?: boolean;
  };
  /** Paint an image into another image */
  "vips:draw_image": {
    /** Sub-image to insert into main image, from a file */ "sub"?: string;
    /** Takes sub from a layer instead */ "subLayer"?: "current" | "background" | "foreground" | "all";
    /** Draw image here */ "x": number;
    /** Draw image here */ "y": number;
    /** Combining mode (default set) */ "mode"?: "set" | "add";
  };
  /** Draw a line on an image */
  "vips:draw_line": {
    /** Color for pixels */ "ink": number | readonly (number)[];
    /** Start of draw_line */ "x1": number;
    /** Start of draw_line */ "y1": number;
    /** End of draw_line */ "x2": number;
    /** End of draw_line */ "y2": number;
  };
  /** Draw a mask on an image */
  "vips:draw_mask": {
    /** Color for pixels */ "ink": number | readonly (number)[];
    /** Mask of pixels to draw, from a file */ "mask"?: string;
    /** Takes mask from a layer instead */ "maskLayer"?: "current" | "background" | "foreground" | "all";
    /** Draw mask here */ "x": number;
    /** Draw mask here */ "y": number;
  };
  /** Paint a rectangle on an image */
  "vips:draw_rect": {
    /** Color for pixels */ "ink": number | readonly (number)[];
    /** Rect to fill */ "left": number;
    /** Rect to fill */ "top": number;
    /** Rect to fill */ "width": number;
    /** Rect to fill */ "height": number;
    /** Draw a solid object (default false) */ "fill"?: boolean;
  };
  /** Blur a rectangle on an image */
  "vips:draw_smudge": {
    /** Rect to fill */ "left": number;
    /** Rect to fill */ "top": number;
    /** Rect to fill */ "width": number;
    /** Rect to fill */ "height": number;
  };
  /** Embed an image in a larger image */
  "vips:embed": {
    /** Left edge of input in output */ "x": number;
    /** Top edge of input in output */ "y": number;
    /** Image width in pixels (a whole number of 1 or more) */ "width": number;
    /** Image height in pixels (a whole number of 1 or more) */ "height": number;
    /** How to generate the extra pixels (default black) */ "extend"?: "black" | "copy" | "repeat" | "mirror" | "white" | "background";
    /** Color for background pixels */ "background"?: number | readonly (number)[];
  };
  /** Extract an area from an image */
  "vips:extract_area": {
    /** Left edge of extract area (a whole number from -100000000 to 100000000) */ "left": number;
    /** Top edge of extract area (a whole number from -100000000 to 100000000) */ "top": number;
    /** Width of extract area (a whole number from 1 to 100000000) */ "width": number;
    /** Height of extract area (a whole number from 1 to 100000000) */ "height": number;
  };
  /** Extract band from an image */
  "vips:extract_band": {
    /** Band to extract (a whole number from 0 to 100000000) */ "band": number;
    /** Number of bands to extract (a whole number from 1 to 100000000; default 1) */ "n"?: number;
  };
  /** False-color an image */
  "vips:falsecolour": Record<never, never>;
  /** Fast correlation */
  "vips:fastcor": {
    /** Input reference image, from a file */ "ref"?: string;
    /** Takes ref from a layer instead */ "refLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Fill image zeros with nearest non-zero pixel */
  "vips:fill_nearest": Record<never, never>;
  /** Flatten alpha out of an image */
  "vips:flatten": {
    /** Background value */ "background"?: number | readonly (number)[];
    /** Maximum value of alpha channel (a number from 0 to 100000000; default 255) */ "max_alpha"?: number;
  };
  /** Flip an image */
  "vips:flip": {
    /** Direction to flip image */ "direction": "horizontal" | "vertical";
  };
  /** Transform float RGB to Radiance coding */
  "vips:float2rad": Record<never, never>;
  /** Frequency-domain filtering */
  "vips:freqmult": {
    /** Input mask image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
  };
  /** Gamma an image */
  "vips:gamma": {
    /** Gamma factor (a number from 0.000001 to 1000; default 0.4166666666666667) */ "exponent"?: number;
  };
  /** Gaussian blur */
  "vips:gaussblur": {
    /** Minimum amplitude of Gaussian (a number from 0.001 to 1; default 0.2) */ "min_ampl"?: number;
    /** Sigma of Gaussian (a number from 0 to 1000) */ "sigma": number;
    /** Convolve with this precision (default integer) */ "precision"?: "integer" | "float" | "approximate";
  };
  /** Place an image within a larger image with a certain gravity */
  "vips:gravity": {
    /** Direction to place image within width/height */ "direction": "centre" | "north" | "east" | "south" | "west" | "north-east" | "south-east" | "south-west" | "north-west";
    /** Image width in pixels (a whole number of 1 or more) */ "width": number;
    /** Image height in pixels (a whole number of 1 or more) */ "height": number;
    /** How to generate the extra pixels (default black) */ "extend"?: "black" | "copy" | "repeat" | "mirror" | "white" | "background";
    /** Color for background pixels */ "background"?: number | readonly (number)[];
  };
  /** Grid an image */
  "vips:grid": {
    /** Chop into tiles this high (a whole number from 1 to 10000000) */ "tile_height": number;
    /** Number of tiles across (a whole number from 1 to 10000000) */ "across": number;
    /** Number of tiles down (a whole number from 1 to 10000000) */ "down": number;
  };
  /** Form cumulative histogram */
  "vips:hist_cum": Record<never, never>;
  /** Histogram equalisation */
  "vips:hist_equal": {
    /** Equalise with this band (a whole number from -1 to 100000; default -1) */ "band"?: number;
  };
  /** Find image histogram */
  "vips:hist_find": {
    /** Find histogram of band (a whole number from -1 to 100000; default -1) */ "band"?: number;
  };
  /** Find indexed image histogram */
  "vips:hist_find_indexed": {
    /** Index image, from a file */ "index"?: string;
    /** Takes index from a layer instead */ "indexLayer"?: "current" | "background" | "foreground" | "all";
    /** Combine bins like this (default sum) */ "combine"?: "max" | "sum" | "min";
  };
  /** Find n-dimensional image histogram */
  "vips:hist_find_ndim": {
    /** Number of bins in each dimension (a whole number from 1 to 65536; default 10) */ "bins"?: number;
  };
  /** Local histogram equalisation */
  "vips:hist_local": {
    /** Window width in pixels (a whole number from 1 to 100000000) */ "width": number;
    /** Window height in pixels (a whole number from 1 to 100000000) */ "height": number;
    /** Maximum slope (CLAHE) (a whole number from 0 to 100; default 0) */ "max_slope"?: number;
  };
  /** Match two histograms */
  "vips:hist_match": {
    /** Reference histogram, from a file */ "ref"?: string;
    /** Takes ref from a layer instead */ "refLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Normalise histogram */
  "vips:hist_norm": Record<never, never>;
  /** Plot histogram */
  "vips:hist_plot": Record<never, never>;
  /** Find hough circle transform */
  "vips:hough_circle": {
    /** Scale down dimensions by this factor (a whole number from 1 to 100000; default 1) */ "scale"?: number;
    /** Smallest radius to search for (a whole number from 1 to 100000; default 10) */ "min_radius"?: number;
    /** Largest radius to search for (a whole number from 1 to 100000; default 20) */ "max_radius"?: number;
  };
  /** Find hough line transform */
  "vips:hough_line": {
    /** Horizontal size of parameter space (a whole number from 1 to 100000; default 256) */ "width"?: number;
    /** Vertical size of parameter space (a whole number from 1 to 100000; default 256) */ "height"?: number;
  };
  /** Output to device with ICC profile */
  "vips:icc_export": {
    /** Set Profile Connection Space (default lab) */ "pcs"?: "lab" | "xyz";
    /** Rendering intent (default relative) */ "intent"?: "perceptual" | "relative" | "saturation" | "absolute" | "auto";
    /** Enable black point compensation (default false) */ "black_point_compensation"?: boolean;
    /** Filename to load output profile from */ "output_profile"?: "srgb" | "p3" | "cmyk" | "sgrey";
    /** Output device space depth in bits (a whole number from 8 to 16; default 8) */ "depth"?: number;
  };
  /** Import from device with ICC profile */
  "vips:icc_import": {
    /** Set Profile Connection Space (default lab) */ "pcs"?: "lab" | "xyz";
    /** Rendering intent (default relative) */ "intent"?: "perceptual" | "relative" | "saturation" | "absolute" | "auto";
    /** Enable black point compensation (default false) */ "black_point_compensation"?: boolean;
    /** Use embedded input profile, if available (default false) */ "embedded"?: boolean;
    /** Filename to load input profile from */ "input_profile"?: "srgb" | "p3" | "cmyk" | "sgrey";
  };
  /** Transform between devices with ICC profiles */
  "vips:icc_transform": {
    /** Set Profile Connection Space (default lab) */ "pcs"?: "lab" | "xyz";
    /** Rendering intent (default relative) */ "intent"?: "perceptual" | "relative" | "saturation" | "absolute" | "auto";
    /** Enable black point compensation (default false) */ "black_point_compensation"?: boolean;
    /** Filename to load output profile from */ "output_profile": "srgb" | "p3" | "cmyk" | "sgrey";
    /** Use embedded input profile, if available (default false) */ "embedded"?: boolean;
    /** Filename to load input profile from */ "input_profile"?: "srgb" | "p3" | "cmyk" | "sgrey";
    /** Output device space depth in bits (a whole number from 8 to 16; default 8) */ "depth"?: number;
  };
  /** Ifthenelse an image */
  "vips:ifthenelse": {
    /** Source for TRUE pixels, from a file */ "in1"?: string;
    /** Takes in1 from a layer instead */ "in1Layer"?: "current" | "background" | "foreground" | "all";
    /** Source for FALSE pixels, from a file */ "in2"?: string;
    /** Takes in2 from a layer instead */ "in2Layer"?: "current" | "background" | "foreground" | "all";
    /** Blend smoothly between then and else parts (default false) */ "blend"?: boolean;
  };
  /** Insert image @sub into @main at @x, @y */
  "vips:insert": {
    /** Sub-image to insert into main image, from a file */ "sub"?: string;
    /** Takes sub from a layer instead */ "subLayer"?: "current" | "background" | "foreground" | "all";
    /** Left edge of sub in main (a whole number from -100000000 to 100000000) */ "x": number;
    /** Top edge of sub in main (a whole number from -100000000 to 100000000) */ "y": number;
    /** Expand output to hold all of both inputs (default false) */ "expand"?: boolean;
    /** Color for new pixels */ "background"?: number | readonly (number)[];
  };
  /** Invert an image */
  "vips:invert": Record<never, never>;
  /** Build an inverted look-up table */
  "vips:invertlut": {
    /** LUT size to generate (a whole number from 1 to 1000000; default 256) */ "size"?: number;
  };
  /** Join a pair of images */
  "vips:join": {
    /** Second input image, from a file */ "in2"?: string;
    /** Takes in2 from a layer instead */ "in2Layer"?: "current" | "background" | "foreground" | "all";
    /** Join left-right or up-down */ "direction": "horizontal" | "vertical";
    /** Expand output to hold all of both inputs (default false) */ "expand"?: boolean;
    /** Pixels between images (a whole number from 0 to 1000000; default 0) */ "shim"?: number;
    /** Colour for new pixels */ "background"?: number | readonly (number)[];
    /** Align on the low, centre or high coordinate edge (default low) */ "align"?: "low" | "centre" | "high";
  };
  /** Label regions in an image */
  "vips:labelregions": Record<never, never>;
  /** Calculate (a * in + b) */
  "vips:linear": {
    /** Multiply by this */ "a": number | readonly (number)[];
    /** Add this */ "b": number | readonly (number)[];
    /** Output should be uchar (default false) */ "uchar"?: boolean;
  };
  /** Cache an image as a set of lines */
  "vips:linecache": {
    /** Tile height in pixels (a whole number from 1 to 1000000; default 128) */ "tile_height"?: number;
    /** Expected access pattern (default random) */ "access"?: "random" | "sequential" | "sequential-unbuffered";
    /** Allow threaded access (default false) */ "threaded"?: boolean;
    /** Keep cache between evaluations (default false) */ "persistent"?: boolean;
  };
  /** Resample with a map image */
  "vips:mapim": {
    /** Index pixels with this, from a file */ "index"?: string;
    /** Takes index from a layer instead */ "indexLayer"?: "current" | "background" | "foreground" | "all";
    /** Interpolate pixels with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
    /** Background value */ "background"?: number | readonly (number)[];
    /** Images have premultiplied alpha (default false) */ "premultiplied"?: boolean;
    /** How to generate the extra pixels (default background) */ "extend"?: "black" | "copy" | "repeat" | "mirror" | "white" | "background";
  };
  /** Map an image though a lut */
  "vips:maplut": {
    /** Look-up table image, from a file */ "lut"?: string;
    /** Takes lut from a layer instead */ "lutLayer"?: "current" | "background" | "foreground" | "all";
    /** Apply one-band lut to this band of in (a whole number from -1 to 10000; default -1) */ "band"?: number;
  };
  /** First-order match of two images */
  "vips:match": {
    /** Secondary image, from a file */ "sec"?: string;
    /** Takes sec from a layer instead */ "secLayer"?: "current" | "background" | "foreground" | "all";
    /** Position of first reference tie-point */ "xr1": number;
    /** Position of first reference tie-point */ "yr1": number;
    /** Position of first secondary tie-point */ "xs1": number;
    /** Position of first secondary tie-point */ "ys1": number;
    /** Position of second reference tie-point */ "xr2": number;
    /** Position of second reference tie-point */ "yr2": number;
    /** Position of second secondary tie-point */ "xs2": number;
    /** Position of second secondary tie-point */ "ys2": number;
    /** Half window size (a whole number of 0 or more; default 5) */ "hwindow"?: number;
    /** Half area size (a whole number of 0 or more; default 15) */ "harea"?: number;
    /** Search to improve tie-points (default false) */ "search"?: boolean;
    /** Interpolate pixels with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
  };
  /** Apply a math operation to an image */
  "vips:math": {
    /** Math to perform */ "math": "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "log" | "log10" | "exp" | "exp10" | "sinh" | "cosh" | "tanh" | "asinh" | "acosh" | "atanh";
  };
  /** Binary math operations */
  "vips:math2": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
    /** Math to perform */ "math2": "pow" | "wop" | "atan2";
  };
  /** Binary math operations with a constant */
  "vips:math2_const": {
    /** Math to perform */ "math2": "pow" | "wop" | "atan2";
    /** Array of constants */ "c": number | readonly (number)[];
  };
  /** Invert a matrix */
  "vips:matrixinvert": Record<never, never>;
  /** Multiply two matrices */
  "vips:matrixmultiply": {
    /** Second matrix to multiply, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Maximum of a pair of images */
  "vips:maxpair": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Measure a set of patches on a color chart */
  "vips:measure": {
    /** Number of patches across chart (a whole number from 1 to 100000000) */ "h": number;
    /** Number of patches down chart (a whole number from 1 to 100000000) */ "v": number;
    /** Left edge of extract area (a whole number from 0 to 100000000; default 0) */ "left"?: number;
    /** Top edge of extract area (a whole number from 0 to 100000000; default 0) */ "top"?: number;
    /** Width of extract area (a whole number from 1 to 100000000; default 1) */ "width"?: number;
    /** Height of extract area (a whole number from 1 to 100000000; default 1) */ "height"?: number;
  };
  /** Merge two images */
  "vips:merge": {
    /** Secondary image, from a file */ "sec"?: string;
    /** Takes sec from a layer instead */ "secLayer"?: "current" | "background" | "foreground" | "all";
    /** Horizontal or vertical merge */ "direction": "horizontal" | "vertical";
    /** Horizontal displacement from sec to ref (a whole number of -100000000 or more) */ "dx": number;
    /** Vertical displacement from sec to ref (a whole number of -100000000 or more) */ "dy": number;
    /** Maximum blend size (a whole number from 0 to 10000; default 10) */ "mblend"?: number;
  };
  /** Minimum of a pair of images */
  "vips:minpair": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Morphology operation */
  "vips:morph": {
    /** Input matrix image, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "mask": unknown;
    /** What a convolution is divided by (default 1) */ "maskScale"?: number;
    /** What is then added (default 0) */ "maskOffset"?: number;
    /** Morphological operation to perform */ "morph": "erode" | "dilate";
  };
  /** Mosaic two images */
  "vips:mosaic": {
    /** Secondary image, from a file */ "sec"?: string;
    /** Takes sec from a layer instead */ "secLayer"?: "current" | "background" | "foreground" | "all";
    /** Horizontal or vertical mosaic */ "direction": "horizontal" | "vertical";
    /** Position of reference tie-point (a whole number of 0 or more) */ "xref": number;
    /** Position of reference tie-point (a whole number of 0 or more) */ "yref": number;
    /** Position of secondary tie-point (a whole number of 0 or more) */ "xsec": number;
    /** Position of secondary tie-point (a whole number of 0 or more) */ "ysec": number;
    /** Half window size (a whole number of 0 or more; default 5) */ "hwindow"?: number;
    /** Half area size (a whole number of 0 or more; default 15) */ "harea"?: number;
    /** Maximum blend size (a whole number from 0 to 10000; default 10) */ "mblend"?: number;
    /** Band to search for features on (a whole number from 0 to 10000; default 0) */ "bandno"?: number;
  };
  /** First-order mosaic of two images */
  "vips:mosaic1": {
    /** Secondary image, from a file */ "sec"?: string;
    /** Takes sec from a layer instead */ "secLayer"?: "current" | "background" | "foreground" | "all";
    /** Horizontal or vertical mosaic */ "direction": "horizontal" | "vertical";
    /** Position of first reference tie-point */ "xr1": number;
    /** Position of first reference tie-point */ "yr1": number;
    /** Position of first secondary tie-point */ "xs1": number;
    /** Position of first secondary tie-point */ "ys1": number;
    /** Position of second reference tie-point */ "xr2": number;
    /** Position of second reference tie-point */ "yr2": number;
    /** Position of second secondary tie-point */ "xs2": number;
    /** Position of second secondary tie-point */ "ys2": number;
    /** Half window size (a whole number of 0 or more; default 5) */ "hwindow"?: number;
    /** Half area size (a whole number of 0 or more; default 15) */ "harea"?: number;
    /** Search to improve tie-points (default false) */ "search"?: boolean;
    /** Interpolate pixels with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
    /** Maximum blend size (a whole number from 0 to 10000; default 10) */ "mblend"?: number;
  };
  /** Pick most-significant byte from an image */
  "vips:msb": {
    /** Band to msb (a whole number from -1 to 100000000; default -1) */ "band"?: number;
  };
  /** Multiply two images */
  "vips:multiply": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Calculate phase correlation */
  "vips:phasecor": {
    /** Second input image, from a file */ "in2"?: string;
    /** Takes in2 from a layer instead */ "in2Layer"?: "current" | "background" | "foreground" | "all";
  };
  /** Premultiply image alpha */
  "vips:premultiply": {
    /** Maximum value of alpha channel (a number from 0 to 100000000; default 255) */ "max_alpha"?: number;
  };
  /** Prewitt edge detector */
  "vips:prewitt": Record<never, never>;
  /** Find image profiles */
  "vips:profile": Record<never, never>;
  /** Find image projections */
  "vips:project": Record<never, never>;
  /** Resample an image with a quadratic transform */
  "vips:quadratic": {
    /** Coefficient matrix, from a file */ "coeff"?: string;
    /** Takes coeff from a layer instead */ "coeffLayer"?: "current" | "background" | "foreground" | "all";
    /** Interpolate values with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
  };
  /** Unpack Radiance coding to float RGB */
  "vips:rad2float": Record<never, never>;
  /** Rank filter */
  "vips:rank": {
    /** Window width in pixels (a whole number from 1 to 100000) */ "width": number;
    /** Window height in pixels (a whole number from 1 to 100000) */ "height": number;
    /** Select pixel at index (a whole number from 0 to 100000000) */ "index": number;
  };
  /** Linear recombination with matrix */
  "vips:recomb": {
    /** Matrix of coefficients, as rows of numbers: "1 2 1; 2 4 2; 1 2 1" */ "m": unknown;
    /** What a convolution is divided by (default 1) */ "mScale"?: number;
    /** What is then added (default 0) */ "mOffset"?: number;
  };
  /** Reduce an image */
  "vips:reduce": {
    /** Resampling kernel (default lanczos3) */ "kernel"?: "nearest" | "linear" | "cubic" | "mitchell" | "lanczos2" | "lanczos3" | "mks2013" | "mks2021";
    /** Reducing gap (a number from 0 to 1000000; default 0) */ "gap"?: number;
    /** Horizontal shrink factor (a number from 1 to 1000000) */ "hshrink": number;
    /** Vertical shrink factor (a number from 1 to 1000000) */ "vshrink": number;
  };
  /** Shrink an image horizontally */
  "vips:reduceh": {
    /** Horizontal shrink factor (a number from 1 to 1000000) */ "hshrink": number;
    /** Resampling kernel (default lanczos3) */ "kernel"?: "nearest" | "linear" | "cubic" | "mitchell" | "lanczos2" | "lanczos3" | "mks2013" | "mks2021";
    /** Reducing gap (a number from 0 to 1000000; default 0) */ "gap"?: number;
  };
  /** Shrink an image vertically */
  "vips:reducev": {
    /** Vertical shrink factor (a number from 1 to 1000000) */ "vshrink": number;
    /** Resampling kernel (default lanczos3) */ "kernel"?: "nearest" | "linear" | "cubic" | "mitchell" | "lanczos2" | "lanczos3" | "mks2013" | "mks2021";
    /** Reducing gap (a number from 0 to 1000000; default 0) */ "gap"?: number;
  };
  /** Relational operation on two images */
  "vips:relational": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
    /** Relational to perform */ "relational": "equal" | "noteq" | "less" | "lesseq" | "more" | "moreeq";
  };
  /** Relational operations against a constant */
  "vips:relational_const": {
    /** Relational to perform */ "relational": "equal" | "noteq" | "less" | "lesseq" | "more" | "moreeq";
    /** Array of constants */ "c": number | readonly (number)[];
  };
  /** Remainder after integer division of two images */
  "vips:remainder": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Remainder after integer division of an image and a constant */
  "vips:remainder_const": {
    /** Array of constants */ "c": number | readonly (number)[];
  };
  /** Replicate an image */
  "vips:replicate": {
    /** Repeat this many times horizontally (a whole number from 1 to 1000000) */ "across": number;
    /** Repeat this many times vertically (a whole number from 1 to 1000000) */ "down": number;
  };
  /** Resize an image */
  "vips:resize": {
    /** Resampling kernel (default lanczos3) */ "kernel"?: "nearest" | "linear" | "cubic" | "mitchell" | "lanczos2" | "lanczos3" | "mks2013" | "mks2021";
    /** Reducing gap (a number from 0 to 1000000; default 2) */ "gap"?: number;
    /** Vertical scale image by this factor (a number from 0 to 10000000; default 0) */ "vscale"?: number;
    /** Scale image by this factor (a number from 0 to 10000000) */ "scale": number;
  };
  /** Rotate an image */
  "vips:rot": {
    /** Angle to rotate image */ "angle": "d0" | "d90" | "d180" | "d270";
  };
  /** Rotate an image */
  "vips:rot45": {
    /** Angle to rotate image (default d45) */ "angle"?: "d0" | "d45" | "d90" | "d135" | "d180" | "d225" | "d270" | "d315";
  };
  /** Rotate an image by a number of degrees */
  "vips:rotate": {
    /** Rotate clockwise by this many degrees (a number from -10000000 to 10000000) */ "angle": number;
    /** Interpolate pixels with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
    /** Background value */ "background"?: number | readonly (number)[];
    /** Horizontal output displacement (a number from -10000000 to 10000000; default 0) */ "odx"?: number;
    /** Vertical output displacement (a number from -10000000 to 10000000; default 0) */ "ody"?: number;
    /** Horizontal input displacement (a number from -10000000 to 10000000; default 0) */ "idx"?: number;
    /** Vertical input displacement (a number from -10000000 to 10000000; default 0) */ "idy"?: number;
  };
  /** Perform a round function on an image */
  "vips:round": {
    /** Rounding operation to perform */ "round": "rint" | "ceil" | "floor";
  };
  /** Transform sRGB to HSV */
  "vips:sRGB2HSV": Record<never, never>;
  /** Convert an sRGB image to scRGB */
  "vips:sRGB2scRGB": Record<never, never>;
  /** Convert scRGB to BW */
  "vips:scRGB2BW": {
    /** Output device space depth in bits (a whole number from 8 to 16; default 8) */ "depth"?: number;
  };
  /** Transform scRGB to XYZ */
  "vips:scRGB2XYZ": Record<never, never>;
  /** Convert scRGB to sRGB */
  "vips:scRGB2sRGB": {
    /** Output device space depth in bits (a whole number from 8 to 16; default 8) */ "depth"?: number;
  };
  /** Scale an image to uchar */
  "vips:scale": {
    /** Exponent for log scale (a number from 0.00001 to 10000; default 0.25) */ "exp"?: number;
    /** Log scale (default false) */ "log"?: boolean;
  };
  /** Scharr edge detector */
  "vips:scharr": Record<never, never>;
  /** Check sequential access */
  "vips:sequential": {
    /** Tile height in pixels (a whole number from 1 to 1000000; default 1) */ "tile_height"?: number;
  };
  /** Unsharp masking for print */
  "vips:sharpen": {
    /** Sigma of Gaussian (a number from 0.000001 to 10; default 0.5) */ "sigma"?: number;
    /** Flat/jaggy threshold (a number from 0 to 1000000; default 2) */ "x1"?: number;
    /** Maximum brightening (a number from 0 to 1000000; default 10) */ "y2"?: number;
    /** Maximum darkening (a number from 0 to 1000000; default 20) */ "y3"?: number;
    /** Slope for flat areas (a number from 0 to 1000000; default 0) */ "m1"?: number;
    /** Slope for jaggy areas (a number from 0 to 1000000; default 3) */ "m2"?: number;
  };
  /** Shrink an image */
  "vips:shrink": {
    /** Horizontal shrink factor (a number from 1 to 1000000) */ "hshrink": number;
    /** Vertical shrink factor (a number from 1 to 1000000) */ "vshrink": number;
    /** Round-up output dimensions (default false) */ "ceil"?: boolean;
  };
  /** Shrink an image horizontally */
  "vips:shrinkh": {
    /** Horizontal shrink factor (a whole number from 1 to 1000000) */ "hshrink": number;
    /** Round-up output dimensions (default false) */ "ceil"?: boolean;
  };
  /** Shrink an image vertically */
  "vips:shrinkv": {
    /** Vertical shrink factor (a whole number from 1 to 1000000) */ "vshrink": number;
    /** Round-up output dimensions (default false) */ "ceil"?: boolean;
  };
  /** Unit vector of pixel */
  "vips:sign": Record<never, never>;
  /** Similarity transform of an image */
  "vips:similarity": {
    /** Scale by this factor (a number from 0 to 10000000; default 1) */ "scale"?: number;
    /** Rotate clockwise by this many degrees (a number from -10000000 to 10000000; default 0) */ "angle"?: number;
    /** Interpolate pixels with this */ "interpolate"?: "nearest" | "bilinear" | "bicubic" | "lbb" | "nohalo" | "vsqbs";
    /** Background value */ "background"?: number | readonly (number)[];
    /** Horizontal output displacement (a number from -10000000 to 10000000; default 0) */ "odx"?: number;
    /** Vertical output displacement (a number from -10000000 to 10000000; default 0) */ "ody"?: number;
    /** Horizontal input displacement (a number from -10000000 to 10000000; default 0) */ "idx"?: number;
    /** Vertical input displacement (a number from -10000000 to 10000000; default 0) */ "idy"?: number;
  };
  /** Extract an area from an image */
  "vips:smartcrop": {
    /** Width of extract area (a whole number from 1 to 100000000) */ "width": number;
    /** Height of extract area (a whole number from 1 to 100000000) */ "height": number;
    /** How to measure interestingness (default attention) */ "interesting"?: "none" | "centre" | "entropy" | "attention" | "low" | "high" | "all";
    /** Input image already has premultiplied alpha (default false) */ "premultiplied"?: boolean;
  };
  /** Sobel edge detector */
  "vips:sobel": Record<never, never>;
  /** Spatial correlation */
  "vips:spcor": {
    /** Input reference image, from a file */ "ref"?: string;
    /** Takes ref from a layer instead */ "refLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Make displayable power spectrum */
  "vips:spectrum": Record<never, never>;
  /** Find many image stats */
  "vips:stats": Record<never, never>;
  /** Statistical difference */
  "vips:stdif": {
    /** New deviation (default 50) */ "s0"?: number;
    /** Weight of new deviation (a number from 0 to 2; default 0.5) */ "b"?: number;
    /** New mean (default 128) */ "m0"?: number;
    /** Weight of new mean (a number from 0 to 1; default 0.5) */ "a"?: number;
    /** Window width in pixels (a whole number from 1 to 256) */ "width": number;
    /** Window height in pixels (a whole number from 1 to 256) */ "height": number;
  };
  /** Subsample an image */
  "vips:subsample": {
    /** Horizontal subsample factor (a whole number from 1 to 100000000) */ "xfac": number;
    /** Vertical subsample factor (a whole number from 1 to 100000000) */ "yfac": number;
    /** Point sample (default false) */ "point"?: boolean;
  };
  /** Subtract two images */
  "vips:subtract": {
    /** Right-hand image argument, from a file */ "right"?: string;
    /** Takes right from a layer instead */ "rightLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Sum an array of images */
  "vips:sum": {
    /** The files that follow the picture itself */ "in"?: string | readonly (string)[];
    /** Takes in from a layer instead */ "inLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Find the index of the first non-zero pixel in tests */
  "vips:switch": {
    /** The files that follow the picture itself */ "tests"?: string | readonly (string)[];
    /** Takes tests from a layer instead */ "testsLayer"?: "current" | "background" | "foreground" | "all";
  };
  /** Generate thumbnail from image */
  "vips:thumbnail_image": {
    /** Size to this width (a whole number from 1 to 100000000) */ "width": number;
    /** Size to this height (a whole number from 1 to 100000000; default 1) */ "height"?: number;
    /** Only upsize, only downsize, or both (default both) */ "size"?: "both" | "up" | "down" | "force";
    /** Don't use orientation tags to rotate image upright (default false) */ "no_rotate"?: boolean;
    /** Reduce to fill target rectangle, then crop (default none) */ "crop"?: "none" | "centre" | "entropy" | "attention" | "low" | "high" | "all";
    /** Reduce in linear light (default false) */ "linear"?: boolean;
    /** Fallback input profile */ "input_profile"?: "srgb" | "p3" | "cmyk" | "sgrey";
    /** Fallback output profile */ "output_profile"?: "srgb" | "p3" | "cmyk" | "sgrey";
    /** Rendering intent (default relative) */ "intent"?: "perceptual" | "relative" | "saturation" | "absolute" | "auto";
    /** Error level to fail on (default none) */ "fail_on"?: "none" | "truncated" | "warning";
  };
  /** Cache an image as a set of tiles */
  "vips:tilecache": {
    /** Tile width in pixels (a whole number from 1 to 1000000; default 128) */ "tile_width"?: number;
    /** Tile height in pixels (a whole number from 1 to 1000000; default 128) */ "tile_height"?: number;
    /** Maximum number of tiles to cache (a whole number from -1 to 1000000; default 1000) */ "max_tiles"?: number;
    /** Expected access pattern (default random) */ "access"?: "random" | "sequential" | "sequential-unbuffered";
    /** Allow threaded access (default false) */ "threaded"?: boolean;
    /** Keep cache between evaluations (default false) */ "persistent"?: boolean;
  };
  /** Transpose3d an image */
  "vips:transpose3d": {
    /** Height of each input page (a whole number from 0 to 10000000; default 0) */ "page_height"?: number;
  };
  /** Transform uhdr to scRGB */
  "vips:uhdr2scRGB": Record<never, never>;
  /** Unpremultiply image alpha */
  "vips:unpremultiply": {
    /** Maximum value of alpha channel (a number from 0 to 100000000; default 255) */ "max_alpha"?: number;
    /** Unpremultiply with this alpha (a whole number from 0 to 100000000; default 3) */ "alpha_band"?: number;
  };
  /** Wrap image origin */
  "vips:wrap": {
    /** Left edge of input in output (a whole number from -100000000 to 100000000; default 0) */ "x"?: number;
    /** Top edge of input in output (a whole number from -100000000 to 100000000; default 0) */ "y"?: number;
  };
  /** Zoom an image */
  "vips:zoom": {
    /** Horizontal zoom factor (a whole number from 1 to 100000000) */ "xfac": number;
    /** Vertical zoom factor (a whole number from 1 to 100000000) */ "yfac": number;
  };
}
