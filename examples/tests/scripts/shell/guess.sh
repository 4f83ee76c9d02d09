#!/bin/sh
# A program that is not written in Rust.
printf 'Guess my number: '
while read -r guess && [ "$guess" != 7 ]; do
    printf 'Not %s. Again: ' "$guess"
done
echo "Yes! That was process $$."
