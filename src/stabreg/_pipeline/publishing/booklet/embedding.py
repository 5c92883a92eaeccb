"""One PDF page placed on another, as vectors."""

from pypdf import PageObject, PdfWriter
from pypdf.generic import DictionaryObject, NameObject, StreamObject


def embed(writer: PdfWriter, number: int, name: str, picture: PageObject) -> None:
    """Make the picture the form `name` of a page, which already says where to draw that form.

    pypdf's own merging would parse every curve, and take longer than the rest of the booklet.
    """
    content, resources = picture["/Contents"].clone(writer), writer.pages[number]["/Resources"]
    assert isinstance(content, StreamObject)
    assert isinstance(resources, DictionaryObject)
    content[NameObject("/Subtype")] = NameObject("/Form")
    content[NameObject("/BBox")] = picture.mediabox
    content[NameObject("/Resources")] = picture["/Resources"].clone(writer)
    forms = resources.setdefault(NameObject("/XObject"), DictionaryObject()).get_object()
    forms[NameObject(f"/{name}")] = content.indirect_reference
