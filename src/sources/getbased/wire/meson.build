getbased_files += files(
  'family.c', 'intent.c', 'key_ring.c', 'names.c',
  'profiles.c', 'proposal.c', 'summary.c', 'relay_client.c',
)
