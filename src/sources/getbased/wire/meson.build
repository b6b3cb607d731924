getbased_files += files(
  'profiles.c', 'proposal.c', 'push.c', 'relay_client.c',
)
