/** What copying programs and desktops call files that are not meant for us, or not yet. */
export const PASSING =
  /^[.~]|~$|\.(tmp|temp|part|partial|filepart|crdownload|download|swp|lock)$|^(thumbs\.db|desktop\.ini)$/i;

/** The name of a feed file, with `.ack` added or in place of its extension. Its content does not matter. */
export const ACKNOWLEDGEMENT = /^feed-(\d{1,9})\b.*\.ack$/i;
