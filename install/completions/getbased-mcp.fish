# Completion of getbased-mcp for fish. The words come from the program's own tables:
# src/cli/completions.c describes the lines. Only the command is passed on, never a setup code.

function __getbased_mcp_words
    set -l words (commandline -opc)
    set -l word (commandline -ct)
    string match -qr '[^a-z-]' -- "$words[2]"; and return
    set -l lines ($words[1] completions -- "$words[2]" 2>/dev/null </dev/null)
    set -l values (string replace -rf -- "^"(string escape --style=regex -- $words[-1])'\t' '' $lines)
    set -l operands (string replace -rf -- '^-\t(?!-)' '' $lines)

    if test "$values" = FILE\t
        __fish_complete_path $word
    else if set -q values[1]; and test "$words[-1]" != -
        string match -v -- -\t $values
    else if string match -q -- '-*' "$word"
        string replace -rf -- '^-\t-' - $lines
    else
        for operand in (string split -f 1 -- \t $operands)
            contains -- $operand $words; and return
        end
        printf '%s\n' $operands
    end
end

complete -c getbased-mcp -f -a '(__getbased_mcp_words)'
