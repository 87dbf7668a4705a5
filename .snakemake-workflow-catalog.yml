usage:
  mandatory-flags:
    desc: The rules share one environment. Create it from environment.yml, and run in it.
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
