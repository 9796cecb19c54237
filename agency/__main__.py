from agency.cli.main import main

main(prog_name="agency")
