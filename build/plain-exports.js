const GETTER =
  /^Object\.defineProperty\(exports, "([\w$]+)", \{\s*enumerable: true,\s*get: function\(\) \{\s*return (\w+);\s*\}\s*\}\);/gm;

/**
 * Whether a name gets its value where it is declared, and never another.
 * @param {string} code
 * @param {string} name
 */
function isConstant(code, name) {
  const declaration = new RegExp(`^(?:(?:var|const) ${name} = |(?:async )?function\\*? ${name}\\()`, 'm');
  const change = new RegExp(
    `(?<![\\w$.]|var |const )${name}(?: [-+*/%|&^?<>]*= |\\+\\+|--)|(?:\\+\\+|--)${name}\\b`,
  );
  return declaration.test(code) && !change.test(code);
}

/**
 * The bundler exports through getters, in case a value changes. V8 cannot inline a call through one, which
 * makes the emulator three times as slow once its helpers are in another file. Constants need none.
 * @type {import('vite').Plugin}
 */
export const plainExports = {
  name: 'plain-exports',
  renderChunk: (code) =>
    code.replace(GETTER, (getter, exported, name) =>
      isConstant(code, name) ? `exports.${exported} = ${name};` : getter,
    ),
};
