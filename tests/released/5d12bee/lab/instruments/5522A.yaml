# That it shares the 5520A's tables is confirmed for DC voltage and type K, and is otherwise from
# memory.
like: 5520A
model: 5522A
checked: false
