# An HTCondor pool whose machines see your files. Copy this file, edit it, and run with
# executor=htcondor siteConfig=YOUR_COPY.
cpus: 1
memory: 2G
time: 2h
# account: group_physics.my-group

# Further commands of the submit file, in HTCondor's own syntax.
# options:
#   requirements: OpSysMajorVer == 9
#   +JobFlavour: '"longlunch"'

# Jobs inherit no environment.
# setup: |
#   export PATH=/opt/xrootd/bin:$PATH
