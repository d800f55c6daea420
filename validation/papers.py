"""The papers, in the page's order. One that is listed here is also tested."""

from validation import cox_2010, cox_2023, edwards_2012, forrest_2018, hamel_2005

PAPERS = (cox_2010.PAPER, forrest_2018.PAPER, hamel_2005.PAPER, edwards_2012.PAPER, cox_2023.PAPER)
