# Completion of relicfs for fish.

set -l formats golded tioga zigzag xpat aqua

complete -c relicfs -n __fish_use_subcommand -a mount -d 'Show a source as folders and text files'
complete -c relicfs -n __fish_use_subcommand -a sync -d 'Wait until every edit is in the source'
complete -c relicfs -n __fish_use_subcommand -a unmount -d 'Sync, unmount, and list refused edits'
complete -c relicfs -n __fish_use_subcommand -a check -d 'Say what sources hold, and whether they are sound'
complete -c relicfs -n __fish_use_subcommand -a cat -d 'Print one file of the tree'
complete -c relicfs -n __fish_use_subcommand -a dump -d 'Print the whole tree'
complete -c relicfs -n __fish_use_subcommand -a unpack -d 'Write the tree as real files'
complete -c relicfs -n __fish_use_subcommand -a pack -d 'Make a source from such files'
complete -c relicfs -n __fish_use_subcommand -a new -d 'Make an empty source'

complete -c relicfs -l help -d 'Show help'
complete -c relicfs -l version -d 'Show the version'
complete -c relicfs -n '__fish_seen_subcommand_from check dump' -l json -d 'Print JSON'
complete -c relicfs -n 'not __fish_seen_subcommand_from sync unmount check cat dump unpack pack new' -s f \
    -d 'Stay in the foreground'
complete -c relicfs -n 'not __fish_seen_subcommand_from sync unmount pack new' -s o -x -d Options \
    -a "(__fish_append , ro outline backup output= at= text= base= allow_other format={$(string join , $formats)})"
complete -c relicfs -n '__fish_prev_arg_in pack new' -f -a "$formats"
complete -c relicfs -n '__fish_seen_subcommand_from sync unmount' -f -a '(__fish_complete_directories)'
