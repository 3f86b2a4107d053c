# Completion of relicfs for fish. The build fills in the lists from `relicfs --help`.

set -l commands @commands@
set -l options @options@
set -l formats @formats@
set -l views @views@

set -l names (string replace -r ':.*' '' $commands)
set options (string replace -r '(=[A-Z]+)?:.*' '$1' $options | string match -rv '=(FORMAT|VIEW)' | string replace -r '=.*' =) \
    format=$formats view=$views

complete -c relicfs -l help -d 'Show help'
complete -c relicfs -l version -d 'Show the version'
for row in $commands
    set -l field (string split -m 2 : $row)
    set -l chosen "__fish_seen_subcommand_from $field[1]"
    # Without a command, the line is one of the first.
    test $field[1] = $names[1]; and set chosen "not __fish_seen_subcommand_from $names[2..]"
    complete -c relicfs -n __fish_use_subcommand -a $field[1] -d $field[3]
    for operand in (string split ' ' -- $field[2])
        switch $operand
            case '[-f]'
                complete -c relicfs -n $chosen -s f -d 'Stay in the foreground'
            case '[--json]'
                complete -c relicfs -n $chosen -l json -d 'Print JSON'
            case '[--before'
                complete -c relicfs -n $chosen -l before -x -d 'Only versions from before a date'
            case '[-o]'
                complete -c relicfs -n $chosen -s o -x -d Options -a "(__fish_append , $options)"
            case FORMAT
                complete -c relicfs -n "__fish_prev_arg_in $field[1]" -f -a "$formats"
            case MOUNTPOINT
                complete -c relicfs -n $chosen -f -a '(__fish_complete_directories)'
        end
    end
end
