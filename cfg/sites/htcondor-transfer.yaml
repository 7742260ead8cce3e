# An HTCondor pool whose machines do not see your files. Each job is sent Node.js, Eventloom and the frozen analysis,
# and reads its events from URLs.
sharedFileSystem: false
cpus: 1
memory: 2G
time: 2h

options:
  # Room for the program, and for the job's share of the skims.
  request_disk: 2G
  # For root:// URLs that need a grid proxy:
  # use_x509userproxy: true

# If the machines have Node.js 20.19 or later, or can't run the one of the submitting machine:
# node: /usr/bin/node
