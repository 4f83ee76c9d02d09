module ttyproof

go 1.19
