- doc: The AP-1 motif is found, and variants that make its sites are gains
  job:
    peaks:
      class: File
      path: ../test-data/galaxy/peaks.bed
      filetype: bed
    variants:
      class: File
      path: ../test-data/variants.vcf
      filetype: vcf
    genome:
      class: File
      path: ../test-data/genome.fa.gz
      filetype: fasta.gz
  outputs:
    motifs:
      asserts:
        - that: has_line_matching
          expression: 'MOTIF 1-\w*TGA[CGS]TCA\w* .*-like'
    results:
      asserts:
        - that: has_line_matching
          expression: 'rs203546\t.*\tgain\t.*TGA[CG]TCA.*'
        - that: has_line_matching
          expression: 'rs142546059\t.*\tgain\t.*TGA[CG]TCA.*'
