module bench

go 1.19

require ttyproof v0.0.0

replace ttyproof => ../../clients/go
