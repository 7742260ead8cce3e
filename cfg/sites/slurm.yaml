# A Slurm cluster. Copy this file, edit it, and run with executor=slurm siteConfig=YOUR_COPY.
cpus: 2
memory: 4G
time: 2h
# partition: short
# account: my-group

# If the site limits how many jobs a user may queue:
# maxJobs: 500

# Further long options of sbatch. One that takes no value is set to true.
# options:
#   qos: normal
#   exclude: node17

# Jobs inherit the environment that you submit from. To add to it:
# setup: |
#   module load xrootd
#   export X509_USER_PROXY=$HOME/x509up
