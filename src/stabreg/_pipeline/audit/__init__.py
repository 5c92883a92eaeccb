"""The paper's claims, measured. Each study is a job whose verdicts come from stated criteria."""
