"""User administration. It is here, above both apps, because it joins accounts with areas."""
