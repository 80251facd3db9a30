"""What we tell people, in English and Thai.

A code with values goes in, and a sentence comes out. The words stand in `en/` and `th/`, in a file
for each topic. Begin with `catalogue`, which has `Message`. `wording` phrases dates and amounts for
pages, `console` prints, and `errors` says how a command ends.
"""
