on: push
jobs: {a: {if: "${{ github.ref }}"}}
