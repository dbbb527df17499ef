name: Test and deploy

on:
  pull_request:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      stage:
        description: The stage to deploy
        type: choice
        options: [dev, staging, prod]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 75
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/toolchain
      - run: .ci/run

  # A push to main deploys dev, and any stage can be deployed by hand. See docs/operate/deploy.md.
  deploy:
    needs: test
    if: github.event_name != 'pull_request' && vars.AWS_REGION != ''
    runs-on: ubuntu-24.04
    timeout-minutes: 75
    environment: ${{ inputs.stage || 'dev' }}
    concurrency: deploy-${{ inputs.stage || 'dev' }}
    permissions:
      contents: read
      id-token: write
    env:
      STAGE: ${{ inputs.stage || 'dev' }}
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/toolchain
      # Before the credentials, which last an hour.
      - run: make web build-aws
      - uses: aws-actions/configure-aws-credentials@v4
        with:
          role-to-assume: ${{ vars.AWS_DEPLOY_ROLE }}
          aws-region: ${{ vars.AWS_REGION }}
      - run: make deploy
        env:
          PARAMETERS: ${{ secrets.PARAMETERS }}
