AWSTemplateFormatVersion: "2010-09-09"
Description: The role with which GitHub Actions deploys one stage of LegalWatchDog. See docs/operate/deploy.md.

Parameters:
  Repository:
    Type: String
    Description: As in owner/name.
    AllowedPattern: '[\w.-]+/[\w.-]+'
  Stage:
    Type: String
    Description: Only jobs in the GitHub environment of this name can take the role.
    AllowedValues: [dev, staging, prod]
  CreateProvider:
    Type: String
    Default: "true"
    AllowedValues: ["true", "false"]
    Description: An account has one provider for GitHub. Say false if it is there already.

Conditions:
  NeedsProvider: !Equals [!Ref CreateProvider, "true"]

Resources:
  Provider:
    Type: AWS::IAM::OIDCProvider
    Condition: NeedsProvider
    Properties:
      Url: https://token.actions.githubusercontent.com
      ClientIdList: [sts.amazonaws.com]

  Role:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: sts:AssumeRoleWithWebIdentity
            Principal:
              Federated: !If
                - NeedsProvider
                - !Ref Provider
                - !Sub arn:${AWS::Partition}:iam::${AWS::AccountId}:oidc-provider/token.actions.githubusercontent.com
            Condition:
              StringEquals:
                token.actions.githubusercontent.com:aud: sts.amazonaws.com
                token.actions.githubusercontent.com:sub: !Sub repo:${Repository}:environment:${Stage}
      # Whoever can write the stack's roles can give them any right, so a shorter list would only look safer.
      ManagedPolicyArns: [!Sub "arn:${AWS::Partition}:iam::aws:policy/AdministratorAccess"]

Outputs:
  DeployRole:
    Value: !GetAtt Role.Arn
