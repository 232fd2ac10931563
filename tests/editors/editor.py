"""What a user does in an editor, with places given by the text that stands there."""

import asyncio
import os
import re
from pathlib import Path

from lsprotocol import types

ROOT = Path(__file__).parents[2]
CHR = str(Path(os.environ.get("CHR", ROOT / "target/debug/chr")).resolve())
PATIENCE_SECONDS = 60


def position(text: str, offset: int) -> types.Position:
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)


def offset(text: str, place: types.Position) -> int:
    line_start = [0, *(end.end() for end in re.finditer(r"\r\n|\r|\n", text))][place.line]
    before = text[line_start:].encode("utf-16-le")[: 2 * place.character]
    return line_start + len(before.decode("utf-16-le"))


class Editor:
    """The files of one folder, some of them open."""

    def __init__(self, client, folder: Path) -> None:
        self.client = client
        self.folder = folder
        self.files: dict[str, File] = {}

    def save(self, name: str, text: str) -> "File":
        (self.folder / name).write_bytes(text.encode())
        return self.unsaved((self.folder / name).as_uri(), text)

    def unsaved(self, uri: str, text: str) -> "File":
        self.files[uri] = File(self, uri, text)
        return self.files[uri]

    async def open(self, text: str, name: str = "main.chr") -> "File":
        return await self.save(name, text).open()

    async def apply(self, edit: types.WorkspaceEdit) -> None:
        for uri, edits in edit.changes.items():
            file = self.files[uri]
            text = file.text
            for one in sorted(edits, key=lambda one: one.range.start, reverse=True):
                text = text[: offset(text, one.range.start)] + one.new_text + text[offset(text, one.range.end) :]
            await (file.change(text) if file.is_open else self.unsaved(uri, text).open())

    def line_at(self, location: types.Location) -> str:
        """The file's name and the line, with the range in brackets."""
        text = self.files[location.uri].text
        start, end = offset(text, location.range.start), offset(text, location.range.end)
        marked = f"{text[:start]}«{text[start:end]}»{text[end:]}"
        return f"{location.uri.rpartition('/')[2]}: {marked.splitlines()[location.range.start.line]}"


class File:
    def __init__(self, editor: Editor, uri: str, text: str) -> None:
        self.editor = editor
        self.client = editor.client
        self.uri = uri
        self.id = types.TextDocumentIdentifier(uri)
        self.text = text
        self.is_open = False

    async def open(self) -> "File":
        self.is_open = True
        item = types.TextDocumentItem(self.uri, "chr", 0, self.text)
        await self.checked_after(self.client.text_document_did_open, types.DidOpenTextDocumentParams(item))
        return self

    async def change(self, text: str) -> None:
        self.text = text
        changes = [types.TextDocumentContentChangeWholeDocument(text)]
        params = types.DidChangeTextDocumentParams(types.VersionedTextDocumentIdentifier(1, self.uri), changes)
        await self.checked_after(self.client.text_document_did_change, params)

    async def checked_after(self, notify, params) -> None:
        """Sends a notification, and waits for this file's next diagnostics."""
        self.client.diagnostics.pop(self.uri, None)
        notify(params)
        async with asyncio.timeout(PATIENCE_SECONDS):
            while self.uri not in self.client.diagnostics:
                await asyncio.sleep(0.001)

    def at(self, text: str) -> types.Position:
        return position(self.text, self.text.index(text))

    def slice(self, where: types.Range) -> str:
        return self.text[offset(self.text, where.start) : offset(self.text, where.end)]

    @property
    def remarks(self) -> list[tuple[str, str, str]]:
        """The severity, the underlined text and the first line of each diagnostic."""
        return [
            (types.DiagnosticSeverity(found.severity).name, self.slice(found.range), found.message.splitlines()[0])
            for found in self.client.diagnostics[self.uri]
        ]

    async def fixes(self, text: str) -> list[types.CodeAction]:
        params = types.CodeActionParams(self.id, types.Range(self.at(text), self.at(text)), types.CodeActionContext([]))
        return list(await self.client.text_document_code_action_async(params))

    async def hover(self, text: str) -> str | None:
        found = await self.client.text_document_hover_async(types.HoverParams(self.id, self.at(text)))
        return found and found.contents.value

    async def definition(self, text: str) -> str | None:
        found = await self.client.text_document_definition_async(types.DefinitionParams(self.id, self.at(text)))
        return found and self.editor.line_at(found)

    async def references(self, text: str, *, declaration: bool = True) -> list[str]:
        context = types.ReferenceContext(declaration)
        params = types.ReferenceParams(context=context, text_document=self.id, position=self.at(text))
        return [self.editor.line_at(found) for found in await self.client.text_document_references_async(params)]

    async def rename(self, text: str, name: str) -> None:
        params = types.RenameParams(text_document=self.id, position=self.at(text), new_name=name)
        await self.editor.apply(await self.client.text_document_rename_async(params))

    async def outline(self) -> list[tuple[str, str]]:
        entries = await self.client.text_document_document_symbol_async(types.DocumentSymbolParams(self.id))
        return [(entry.name, self.slice(entry.range)) for entry in entries]

    async def completions(self) -> list[str]:
        params = types.CompletionParams(self.id, position(self.text, len(self.text)))
        items = await self.client.text_document_completion_async(params)
        return [item.detail or item.label for item in sorted(items, key=lambda item: item.sort_text)]

    async def colours(self) -> list[tuple[str, str]]:
        reply = await self.client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(self.id))
        line, column, found = 0, 0, []
        for at in range(0, len(reply.data), 5):
            down, across, length, kind, _ = reply.data[at : at + 5]
            line, column = line + down, across if down else column + across
            where = types.Range(types.Position(line, column), types.Position(line, column + length))
            found.append((self.slice(where), self.client.legend.token_types[kind]))
        return found
