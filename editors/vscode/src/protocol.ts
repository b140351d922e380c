/** What the server adds to LSP. See docs/protocol.md. */

import { NotificationType, RequestType } from "vscode-languageclient/node";
import type { Location, Position, TextDocumentIdentifier } from "vscode-languageclient/node";

export type Format = "text" | "svg" | "latex";
export type Theme = "light" | "dark";

export interface PicturesParams {
  textDocument: TextDocumentIdentifier;
  position: Position;
  index: number;
  format: Format;
  theme: Theme;
}

export interface Pictures {
  kind: "sentence" | "structure";
  title: string;
  location: Location;
  summary: string;
  count: string | null;
  index: number;
  hasNext: boolean;
  pictures: Picture[];
}

export interface Picture {
  kind: "elementary" | "derived" | "derivation" | "dependencies";
  title: string;
  content: string;
  nodes: (Location | null)[];
}

export interface TestsParams {
  textDocument?: TextDocumentIdentifier;
  wait?: boolean;
}

export interface Test {
  id: string;
  label: string;
  location: Location;
  state: "pending" | "passed" | "failed" | "undecided" | "todo" | "blocked";
  count: string | null;
  message: string | null;
}

export const picturesRequest = new RequestType<PicturesParams, Pictures | null, void>("tag-lsp/pictures");
export const testsRequest = new RequestType<TestsParams, { tests: Test[] }, void>("tag-lsp/tests");
export const testsChanged = new NotificationType<object>("tag-lsp/testsChanged");
