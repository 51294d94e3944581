"""What the way down and up does to a reflection (Mahmoudian 2013, chapter 3 and appendix F)."""
