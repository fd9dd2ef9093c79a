// A bound on an AVR program's stack, from `avr-objdump -d`. Whatever it cannot follow is an error.

const RETURN_ADDRESS_BYTES = 2;
const SKIPS = ['cpse', 'sbrc', 'sbrs', 'sbic', 'sbis'];
const [SPL, SPH] = ['0x3d', '0x3e'];

function parse(listing) {
  const code = new Map();
  const symbols = new Map();
  for (const line of listing.split('\n')) {
    const symbol = /^([0-9a-f]+) <(.+)>:$/.exec(line);
    if (symbol) symbols.set(symbol[2], parseInt(symbol[1], 16));
    const fields = /^ *([0-9a-f]+):\t((?:[0-9a-f]{2} )+) *\t(\w+)\s*([^;]*)(?:; 0x([0-9a-f]+))?/.exec(line);
    if (!fields) continue;
    const address = parseInt(fields[1], 16);
    const next = address + fields[2].length / 3;
    const operands = fields[4].trim().split(', ');
    code.set(address, { address, next, name: fields[3], operands, target: parseInt(fields[5], 16) });
  }
  return { code, symbols };
}

/** The deepest that `main` and each interrupt handler go, in bytes, with their own return addresses. */
export function stackBound(listing) {
  const { code, symbols } = parse(listing);
  const depths = new Map();
  const refuse = (reason, address) => {
    throw new Error(`No bound: ${reason} at 0x${address.toString(16)}.`);
  };

  /** GCC makes and drops a frame by changing Y and then, four instructions on, storing it in SP. */
  function frameBytes({ address }) {
    const { name, operands } = code.get(address - 10) ?? {};
    if (!['sbiw', 'adiw'].includes(name) || operands[0] !== 'r28') refuse('a write to SP', address);
    return Number(operands[1]) * (name === 'sbiw' ? 1 : -1);
  }

  function growth(instruction) {
    const { name, operands, target, next } = instruction;
    if (name === 'push' || name === 'pop') return name === 'push' ? 1 : -1;
    // A call to the next instruction is GCC's short way to make room for two bytes.
    if (name === 'rcall' && target === next) return RETURN_ADDRESS_BYTES;
    if (name !== 'out' || ![SPL, SPH].includes(operands[0])) return 0;
    if (operands[0] === SPL) return frameBytes(instruction);
    return code.get(next + 2)?.operands[0] === SPL ? 0 : refuse('a write to SP', instruction.address);
  }

  function successors({ address, name, next, target }) {
    if (name === 'ret' || name === 'reti') return [];
    if (name === 'rjmp' || name === 'jmp') return [target];
    if (name === 'icall') refuse('an indirect call', address);
    // The strobes jump into the row of NOPs that follows, which is as good as falling through it.
    if (name === 'ijmp' && code.get(next)?.name !== 'nop') refuse('an indirect jump', address);
    if (SKIPS.includes(name)) return [next, code.get(next).next];
    return name.startsWith('br') ? [next, target] : [next];
  }

  function depthOf(entry, callers, isInterrupt) {
    const key = `${entry} ${isInterrupt}`;
    if (callers.includes(entry)) refuse('recursion', entry);
    if (depths.has(key)) return depths.get(key);
    const seen = new Map();
    const waiting = [[entry, 0]];
    let deepest = 0;
    while (waiting.length > 0) {
      const [address, before] = waiting.pop();
      if (seen.has(address) && seen.get(address) !== before) refuse('two depths', address);
      if (seen.has(address)) continue;
      seen.set(address, before);
      const instruction = code.get(address) ?? refuse('no instruction', address);
      const { name, target, next } = instruction;
      if (name === 'sei' && isInterrupt) refuse('interrupts that can nest', address);
      if (name.startsWith('ret') && before !== 0) refuse('an unbalanced return', address);
      const after = before + growth(instruction);
      const isCall = name === 'call' || (name === 'rcall' && target !== next);
      deepest = Math.max(deepest, after + (isCall ? depthOf(target, [...callers, entry], isInterrupt) : 0));
      for (const successor of successors(instruction)) waiting.push([successor, after]);
    }
    depths.set(key, deepest + RETURN_ADDRESS_BYTES);
    return depths.get(key);
  }

  const handlers = [...symbols].filter(([name]) => /^__vector_\d+$/.test(name));
  return {
    main: depthOf(symbols.get('main'), [], false),
    interrupt: Math.max(...handlers.map(([, entry]) => depthOf(entry, [], true))),
  };
}
