import { printSignature, printTerm, writtenBody } from '../../src/core/print.js';
import { showType } from '../../src/core/type.js';

/** A module, of the core or as it was parsed, as HOLi text. */
export function printModule({ bounds, clientThrows, declarations, main }) {
  const lines = declarations.map(printDeclaration);
  if (clientThrows) lines.unshift('# client-throws #');
  if (bounds) lines.unshift(`# set-bounds ${bounds.k} ${bounds.l} #`);
  if (main) lines.push(`main = { ${printTerm(main.body ?? main)} };`);
  return `${lines.join('\n')}\n`;
}

function printDeclaration(declaration) {
  const { name } = declaration;
  switch (declaration.kind) {
    case 'import':
      return `import ${name} :(${showType(declaration.type)})`;
    case 'reference':
      return `${headOf(declaration)} := ${printTerm(declaration.initial)};`;
    case 'method': {
      const { isPublic, lambda, invariant } = declaration;
      if (invariant) return printInvariant(declaration);
      return `${isPublic ? 'public' : 'private'} ${name} ${printSignature(lambda)} = { ${printTerm(writtenBody(lambda))} };`;
    }
  }
}

function printInvariant({ invariant, lambda }) {
  const names = lambda.parameter.parts ?? [lambda.parameter.name];
  const forall = lambda.type.parameter.kind === 'unit' ? '' : `forall ${names.join(', ')} -> `;
  return `invariant ${invariant === 'always' ? 'always ' : ''}${forall}(${printTerm(writtenBody(lambda).operand)});`;
}

function headOf({ name, initial, content }) {
  if (!content || content.kind === 'method') return `fun ${name}`;
  return initial.kind === 'int' && showType(content) === 'int' ? `int ${name}` : `var ${name} : ${showType(content)}`;
}
