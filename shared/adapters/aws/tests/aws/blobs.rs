use std::{collections::HashMap, time::Duration};

use lwd_aws::Bucket;
use lwd_aws_stand_in::Fault;
use lwd_platform::{
    ErrorKind,
    ports::{BlobStore, Download, Shelf},
};
use url::Url;

use crate::{SDK_ATTEMPTS, cloud};

#[tokio::test]
async fn a_blob_is_found_on_its_own_shelf_only_and_is_stored_through_a_slow_down() {
    let (cloud, aws) = cloud().await;
    let bucket = Bucket::new(&aws, "blobs".to_owned());
    cloud.fail("PUT", SDK_ATTEMPTS - 1, Fault::error(503, "SlowDown"));

    bucket.put(Shelf::Kept, "a/b", "the fee".into()).await.unwrap();

    assert_eq!(cloud.account().objects["/blobs/kept/a/b"], "the fee");
    assert_eq!(bucket.get(Shelf::Kept, "a/b").await.unwrap().unwrap(), "the fee");
    assert_eq!(bucket.size(Shelf::Kept, "a/b").await.unwrap(), Some(7));
    assert_eq!(bucket.get(Shelf::Scratch, "a/b").await.unwrap(), None);
    assert_eq!(bucket.size(Shelf::Scratch, "a/b").await.unwrap(), None);
}

#[tokio::test]
async fn an_outage_or_a_refusal_never_passes_for_a_missing_blob() {
    let (cloud, aws) = cloud().await;
    let bucket = Bucket::new(&aws, "blobs".to_owned());
    for (status, code, kind) in [(503, "SlowDown", ErrorKind::Unavailable), (403, "AccessDenied", ErrorKind::Internal)]
    {
        for method in ["GET", "HEAD"] {
            cloud.fail(method, SDK_ATTEMPTS, Fault::error(status, code));
        }
        assert_eq!(bucket.get(Shelf::Kept, "a").await.unwrap_err().kind(), kind);
        let error = bucket.size(Shelf::Kept, "a").await.unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.to_string().starts_with(&format!("HTTP {status}")), "{error}");
    }
}

fn query(url: &str) -> HashMap<String, String> {
    Url::parse(url).unwrap().query_pairs().into_owned().collect()
}

#[tokio::test]
async fn signed_addresses_fix_the_size_of_an_upload_and_the_type_of_a_download() {
    let (_cloud, aws) = cloud().await;
    let (bucket, lifetime) = (Bucket::new(&aws, "blobs".to_owned()), Duration::from_mins(15));

    let upload = query(&bucket.upload_url(Shelf::Scratch, "a", 12, lifetime).await.unwrap());
    assert_eq!(upload["X-Amz-SignedHeaders"], "content-length;host", "a browser sends no other");
    assert_eq!(upload["X-Amz-Expires"], "900");
    assert!(!upload.keys().any(|name| name.contains("checksum")), "it would be that of an empty body");

    let attachment = Download::Attachment("fees.html".to_owned());
    let download = query(&bucket.download_url(Shelf::Kept, "a", &attachment, lifetime).await.unwrap());
    assert_eq!(download["X-Amz-SignedHeaders"], "host");
    assert_eq!(download["response-content-type"], "application/octet-stream");
    assert_eq!(download["response-content-disposition"], "attachment; filename=\"fees.html\"");
}
