from g3p.testing import check_sampler, check_selector

check_selector("truncation:share=0.1", plugins=["mine.py"])
check_sampler("hardest", plugins=["mine.py"])
