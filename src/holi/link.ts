import { type Diagnostic, error } from '../core/diagnostic.js';
import type { Span } from '../core/source.js';
import { nearest } from '../core/text.js';
import { sameType, showType } from '../core/type.js';
import type { DeclarationSyntax, ImportSyntax, MethodSyntax, ModuleSyntax } from './syntax/tree.js';

/** Joins each side's imports to the other side's public methods. With any diagnostic, the two are not compatible. */
export function link(
  library: ModuleSyntax,
  client: ModuleSyntax,
): { links: Map<ImportSyntax, MethodSyntax>; diagnostics: Diagnostic[] } {
  const links = new Map<ImportSyntax, MethodSyntax>();
  const diagnostics = [
    ...join(library, client, 'client', links),
    ...join(client, library, 'library', links),
    ...ownedTwice(library, client),
  ];
  return { links, diagnostics };
}

function publicMethods({ declarations }: ModuleSyntax): MethodSyntax[] {
  return declarations.filter((declaration) => declaration.kind === 'method').filter(({ isPublic }) => isPublic);
}

function join(
  importer: ModuleSyntax,
  supplier: ModuleSyntax,
  role: string,
  links: Map<ImportSyntax, MethodSyntax>,
): Diagnostic[] {
  const supplied = new Map(supplier.declarations.map((declaration) => [declaration.name, declaration]));
  return importer.declarations.flatMap((wanted): Diagnostic[] => {
    if (wanted.kind !== 'import') return [];
    const found = supplied.get(wanted.name);
    if (found?.kind !== 'method' || !found.isPublic) return [missing(wanted, found, supplier, role)];
    links.set(wanted, found);
    if (sameType(wanted.type, found.lambda.type)) return [];
    const message = `\`${wanted.name}\` is imported as \`${showType(wanted.type)}\`, but the ${role} gives it another type.`;
    const related = { message: `here it has type \`${showType(found.lambda.type)}\``, span: found.span };
    return [error('link-type', wanted.span, message, related)];
  });
}

function missing(
  { name, span }: ImportSyntax,
  found: DeclarationSyntax | undefined,
  supplier: ModuleSyntax,
  role: string,
): Diagnostic {
  const message = `\`${name}\` is imported here, but the ${role} has no public method of that name.`;
  const complaint = (place: Span, about: string, advice = ''): Diagnostic =>
    error('missing-method', span, message + advice, { message: about, span: place });
  if (found) return complaint(found.span, 'it is declared here, but not as a public method');
  const methods = publicMethods(supplier);
  const guess = nearest(
    name,
    methods.map((method) => method.name),
  );
  const near = methods.find((method) => method.name === guess);
  if (near) return complaint(near.span, 'that is declared here', ` Did you mean \`${near.name}\`?`);
  return complaint(
    supplier.main?.span ?? { source: supplier.source, start: 0, end: 0 },
    `the ${role} should declare it`,
  );
}

/** The paper's "method ownership": a public name belongs to one side. */
function ownedTwice(library: ModuleSyntax, client: ModuleSyntax): Diagnostic[] {
  const owned = new Map(publicMethods(library).map((method) => [method.name, method]));
  return publicMethods(client).flatMap(({ name, span }) => {
    const other = owned.get(name);
    if (!other) return [];
    const message = `\`${name}\` is public in both files. Rename it, make it private, or import it.`;
    return [error('duplicate-name', span, message, { message: 'the library declares it here', span: other.span })];
  });
}
