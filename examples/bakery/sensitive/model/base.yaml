# Made up. A real sensitive model lives in a repository that fewer people can read.
db:
  password: 'rye"&#sourdough'
