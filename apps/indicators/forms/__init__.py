"""The filters of each page. The API takes the same forms, so both have one set of defaults and refusals."""
