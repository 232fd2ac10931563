import pytest

import chr_rules


@pytest.fixture
def engine() -> chr_rules.Engine:
    """An engine on the rules of a partial order."""
    return chr_rules.Engine(chr_rules.load(chr_rules.Bundled("course/leq")))
