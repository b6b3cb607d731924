getbased_files += files(
  'family.c', 'key_ring.c', 'profiles.c', 'proposal.c', 'push.c', 'relay_client.c',
)
