"""Counting the codewords that have the least row weight, under Arıkan's kernel.

Row j of the transform is the monomial in the variables that are 0 in j, so u lists a polynomial's
coefficients. A word with the weight of its first row is a product of *factors*, one for each of
that row's variables: the variable, plus any polynomial in the lower variables that the row lacks.
Each *term* of such a polynomial stands at one index of u, where no other term has a part.
"""
