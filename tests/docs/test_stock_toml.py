"""The reference page for stock.toml follows the descriptions of the fields."""

from mse_core import Stock
from mse_core.formats.folder.format_2 import STOCK
from tests.docs.stock_toml import PAGE, page
from tests.support.stored_fields import fields_of, tables


def test_every_field_has_a_description():
    bare = {
        f"{model.__name__}.{name}"
        for _, _, model in tables(STOCK, Stock)
        for name, field in fields_of(model).items()
        if not field.description
    }
    assert not bare


def test_the_page_is_up_to_date():
    assert PAGE.read_text("utf-8") == page(), "Run: python -m tests.docs.stock_toml"
