"""What is made of finished figures: the booklet, the manifests, and the jobs that check them."""
