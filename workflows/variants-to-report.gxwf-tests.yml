- doc: A SNP and an insertion that make AP-1 sites reach the report
  job:
    variants:
      class: File
      path: ../test-data/variants.vcf
      filetype: vcf
    genome:
      class: File
      path: ../test-data/genome.fa.gz
      filetype: fasta.gz
    motifs:
      class: File
      path: ../test-data/galaxy/motifs.meme
      filetype: txt
  outputs:
    results:
      asserts:
        - that: has_line_matching
          expression: 'rs203546\t.*\tFOS::JUN\tgain\t.*\t-7.18955\t-1.92686\t.*\tATGAGTCAT\t.*'
        - that: has_line_matching
          expression: 'rs142546059\t.*\tFOS::JUN\tgain\t.*\t-14.2535\t-2.52242\t.*'
    factors:
      asserts:
        - that: has_n_lines
          n: 3
        - that: has_line_matching
          expression: 'MA0099.4\tFOS::JUN\t1575\t.*'
    page:
      asserts:
        - that: has_text
          text: 'rs203546'
        - that: has_text
          text: 'rs142546059'
