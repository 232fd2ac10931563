"""A language server for each test, driven by the client of `pytest-lsp`."""

import pytest
import pytest_lsp
from lsprotocol import types

from editor import CHR, Editor


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig(server_command=[CHR, "lsp"]))
async def client(lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities("neovim")
    server = await lsp_client.initialize_session(types.InitializeParams(capabilities=capabilities))
    lsp_client.legend = server.capabilities.semantic_tokens_provider.legend
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    folder = tmp_path / "rules é#1"
    folder.mkdir()
    return Editor(client, folder)
