"""What a whole line of labels says: first its axis, then each label in the light of the others."""
